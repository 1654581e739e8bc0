/** The digits of `typed`, in ASCII, without anything else. */
export function digitsOf(typed: string): string {
  return typed.replace(/./gsu, (character) => {
    // Unicode lists each script's digits from 0 to 9, so a digit's value is its place in the run.
    let place = -1;
    while (/\p{Nd}/u.test(String.fromCodePoint((character.codePointAt(0) ?? 0) - place - 1))) place++;
    return place < 0 ? '' : String(place % 10);
  });
}

/**
 * The code in a pasted text, which may be the whole message. Every message has its code after the shop's name,
 * and after a colon or a `#`. Where that does not settle it there is no guess, since a wrong one spends an attempt.
 */
export function codeIn(text: string, length: number): string | undefined {
  const found = [
    ...text.replace(/\p{Cf}|http\S+/gu, '').matchAll(/([:#]\s*)?\p{Nd}(?:[\p{Zs}\p{Pd}]?\p{Nd})*/gu),
  ];
  const codes = found.filter(([number]) => digitsOf(number).length === length);
  const code = codes[1] ? codes.filter(([, mark]) => mark).pop() : codes[0];
  return code && digitsOf(code[0]);
}
