/** The zero of each script a phone keyboard may type: ASCII, Arabic, Persian, Devanagari, Bengali, full width. */
const ZEROS = [0x30, 0x660, 0x6f0, 0x966, 0x9e6, 0xff10];

/** The digits of `typed`, in ASCII, without anything else. */
export function digitsOf(typed: string): string {
  return typed.replace(/./gs, (character) => {
    const code = character.charCodeAt(0);
    const zero = ZEROS.find((start) => code >= start && code <= start + 9);
    return zero === undefined ? '' : String(code - zero);
  });
}
