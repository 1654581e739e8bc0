// A scanner that types presses keys for the layout it was set to, and the computer reads them in its own.
// When the two differ, `key` is garbled but `code`, the key's position, still tells what was meant.

export type Keystroke = Pick<KeyboardEvent, 'key' | 'code'>;

/** Where French and German keyboards differ from the American one, among the characters of a card's code. */
const LAYOUTS: Record<string, string>[] = [
  {},
  { KeyQ: 'A', KeyA: 'Q', KeyW: 'Z', KeyZ: 'W', Semicolon: 'M', KeyM: ',' },
  { KeyY: 'Z', KeyZ: 'Y' },
];

/** The texts that a scanner may have meant by these keys, the likeliest first. */
export function readingsOf(keystrokes: Keystroke[]): string[] {
  const typed = keystrokes.map(({ key }) => key.toUpperCase());
  const byPosition = LAYOUTS.map((layout) =>
    keystrokes.map(({ code }) => layout[code] ?? /^(?:Key|Digit|Numpad)(.)$/.exec(code)?.[1] ?? '?'),
  );
  return [...new Set([typed, ...byPosition].map((characters) => characters.join('')))];
}
