// Between what is typed into a form and what the API takes.

import { readNumber, writeNumber } from '../../../console/form/numbers.ts';
import { decimalsOf } from '../../portal/money.ts';

/** `NaN` if it is not a quantity. */
export function toNumber(typed: string): number {
  return readNumber(typed, 3);
}

/** `NaN` if it is not an amount of this currency. */
export function toMinorUnits(typed: string, currency: string): number {
  const decimals = decimalsOf(currency);
  return Math.round(readNumber(typed, decimals) * 10 ** decimals);
}

export function fromMinorUnits(amount: number, currency: string): string {
  const decimals = decimalsOf(currency);
  return writeNumber(amount / 10 ** decimals, decimals);
}

/** What the clocks in `timeZone` show, as `2030-01-31T09:00`. */
export function toWallClock(at: string | number, timeZone: string): string {
  // Swedish writes dates in ISO order.
  return new Date(at)
    .toLocaleString('sv', { timeZone, dateStyle: 'short', timeStyle: 'short' })
    .replace(' ', 'T');
}

export function fromWallClock(wallClock: string, timeZone: string): string {
  const shown = Date.parse(`${wallClock}Z`);
  const offsetAt = (at: number) => Date.parse(`${toWallClock(at, timeZone)}Z`) - at;
  // The first guess can fall on the other side of a clock change.
  return new Date(shown - offsetAt(shown - offsetAt(shown))).toISOString();
}
