import { expect, test, vi } from 'vitest';
import { fromMinorUnits, fromWallClock, toMinorUnits, toWallClock } from './typed.ts';

vi.mock('../../../i18n/language.ts', () => ({ locale: () => 'en' }));

test.each([
  ['19.99', 'EUR', 1999],
  ['-1.10', 'IDR', -110],
  ['1500', 'JPY', 1500],
  ['0.005', 'KWD', 5],
])('%s %s is %d minor units', (typed, currency, amount) => {
  expect(toMinorUnits(typed, currency)).toBe(amount);
  expect(toMinorUnits(typed.replace('.', ','), currency)).toBe(amount);
  expect(fromMinorUnits(amount, currency)).toBe(typed);
});

test('a comma before three digits is no decimal mark in English', () => {
  expect([toMinorUnits('1.005', 'KWD'), toMinorUnits('1,005', 'KWD')]).toEqual([1005, NaN]);
  expect([toMinorUnits('1,005', 'EUR'), toMinorUnits('1,005', 'JPY')]).toEqual([100_500, 1005]);
});

test.each([
  ['2030-07-01T00:00', 'Europe/London', '2030-06-30T23:00:00.000Z'],
  ['2030-03-10T03:30', 'America/New_York', '2030-03-10T07:30:00.000Z'],
  ['2030-04-07T01:00', 'Australia/Sydney', '2030-04-06T14:00:00.000Z'],
  ['2030-01-31T09:00', 'Asia/Kathmandu', '2030-01-31T03:15:00.000Z'],
])('%s in %s is %s', (wallClock, zone, instant) => {
  expect(fromWallClock(wallClock, zone)).toBe(instant);
  expect(toWallClock(instant, zone)).toBe(wallClock);
});
