import { expect, test } from 'vitest';
import { daysUntilToday } from './days.ts';

test.each([
  ['Pacific/Auckland', '2030-03-07', '2030-03-13'],
  // The clocks go forward within this week.
  ['America/Los_Angeles', '2030-03-06', '2030-03-12'],
])('a week ends today in %s', (zone, from, to) => {
  expect(daysUntilToday(7, zone, new Date('2030-03-12T13:00:00Z'))).toEqual({ from, to });
});
