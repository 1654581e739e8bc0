// What the scanner knows about the texts of QR codes. Only the server can tell whether one is genuine.

const ONLINE = /^R[A-Z2-7]{79,89}$/i;
const OFFLINE = /^K[A-Z2-7]{61}\d{26}$/i;
const PRINTED = /^P[A-Z2-7]{26}$/i;
/** After its letter, a phone's code has its version, key and member, which stay the same as it changes. */
const HOLDER_END = 24;

export const isOfflineCode = (text: string) => OFFLINE.test(text);

export function isCardCode(text: string): boolean {
  return ONLINE.test(text) || isOfflineCode(text) || PRINTED.test(text);
}

/** The same for every code that one member's phone shows, online or not. */
export function holderOf(code: string): string {
  return code.slice(1, HOLDER_END).toUpperCase();
}
