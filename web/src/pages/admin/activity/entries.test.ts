import { expect, test } from 'vitest';
import { type Entry, headlineOf } from './entries.ts';

test.each([
  [-4, 'stampsUndone'],
  [0, 'balanceUndone'],
])('undoing an opening balance by %i stamps reads as %s', (stamps, headline) => {
  const entry = { type: 'UNDO', stamps, undoes: { type: 'STAMP', identified_by: 'IMPORT' } } as Entry;
  expect(headlineOf(entry)).toBe(headline);
});
