// What the scanner knows about `qr_text`. Only the server can tell whether one is genuine.

/** A code opens with its version, key and member, which stay the same as it rotates. */
const HOLDER_LENGTH = 24;

export function isCardCode(text: string): boolean {
  return /^R[A-Z2-7]{79,89}$/i.test(text);
}

/** The same for every code that one member's phone shows. */
export function holderOf(code: string): string {
  return code.slice(0, HOLDER_LENGTH).toUpperCase();
}
