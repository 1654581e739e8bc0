import { expect, test } from 'vitest';
import { readingsOf } from './keystrokes.ts';

const AMERICAN_KEYS = 'KeyA KeyQ KeyW KeyZ KeyY KeyM Digit2 Digit7';
const FRENCH_KEYS = 'KeyQ KeyA KeyZ KeyW KeyY Semicolon Digit2 Digit7';

test.each([
  ['matching layouts', AMERICAN_KEYS, 'AQWZYM27'],
  ['Caps Lock', AMERICAN_KEYS, 'aqwzym27'],
  ['an American scanner on a French computer', AMERICAN_KEYS, 'QAZWY?éè'],
  ['an American scanner on a German computer', AMERICAN_KEYS, 'AQWYZM27'],
  ['an American scanner on a Russian computer', AMERICAN_KEYS, 'ФЙЦЯНЬ27'],
  ['a French scanner on a French computer with Caps Lock', FRENCH_KEYS, 'aqwzyméè'],
  ['a French scanner on an American computer', FRENCH_KEYS, 'QAZWY:@&'],
  ['a keyboard that reports no positions', '', 'AQWZYM27'],
])('a scan is recovered with %s', (_, positions, typed) => {
  const keystrokes = Array.from(typed, (key, index) => ({ key, code: positions.split(' ')[index] ?? '' }));
  expect(readingsOf(keystrokes)).toContain('AQWZYM27');
});
