import { expect, test } from 'vitest';
import { birthdayOf, partsOf } from './birthday.ts';

test.each(['1980-12-24', '--02-29'])('%s comes back from the form as it went in', (birthday) => {
  expect(birthdayOf(partsOf(birthday))).toBe(birthday);
});

test('only an empty form removes the birthday', () => {
  expect(birthdayOf(partsOf(null))).toBe('');
  expect(birthdayOf({ day: '', month: '', year: '1980' })).not.toBe('');
});
