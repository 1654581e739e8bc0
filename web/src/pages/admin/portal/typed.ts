// Between what is typed into a form and what the API takes.

import { decimalsOf } from '../../portal/money.ts';

/** For a field's `pattern`: a number with a point or a comma, and at most this many decimals. */
export function decimalPattern(decimals: number): string {
  return String.raw`\d{1,10}` + (decimals > 0 ? String.raw`([.,]\d{1,${decimals}})?` : '');
}

export function toNumber(typed: string): number {
  return Number(typed.replace(',', '.'));
}

export function toMinorUnits(typed: string, currency: string): number {
  return Math.round(toNumber(typed) * 10 ** decimalsOf(currency));
}

export function fromMinorUnits(amount: number, currency: string): string {
  const decimals = decimalsOf(currency);
  return (amount / 10 ** decimals).toFixed(decimals);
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
