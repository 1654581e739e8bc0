// Numbers as people type them. Either mark may be the decimal one, and thousands may be set apart.

import { locale } from '../../i18n/language.ts';
import { digitsOf } from '../../lib/digits.ts';

/** `1,000` and `1.000`: thousands in one language, and decimals in the next. */
const EITHER = /^[1-9]\d{0,2}([.,])\d{3}$/;
/** India groups by twos before the last three. */
const GROUPED = /^[1-9]\d{0,2}(?:,\d\d(?=,))*([., '])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/;

/** Some regions write English with a decimal comma, but their readers still take `1,000` for a thousand. */
function decimalMark(): string {
  return !locale().startsWith('en') && (1.5).toLocaleString(locale()).includes(',') ? ',' : '.';
}

/** `NaN` for what is not a number with at most this many decimals, or could be either of two. */
export function readNumber(typed: string, decimals: number): number {
  const signed = typed
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .replace(/\p{Nd}/gu, digitsOf)
    .replace(/[\p{Pd}−]/gu, '-')
    .replace(/[‘’]/g, "'")
    .trim();
  const text = signed.replace(/^[-+] ?/, '');
  const onlyMark = EITHER.exec(text)?.[1];
  const isDecimal = onlyMark === decimalMark();
  // A guess could be wrong a thousandfold.
  if (onlyMark && !isDecimal && decimals >= 3) return NaN;
  const separator = isDecimal ? undefined : GROUPED.exec(text)?.[1];
  const number = (separator ? text.replaceAll(separator, '') : text).replace(',', '.');
  const parts = /^(?=.*\d)\d{0,10}(?:\.(\d+))?$/.exec(number);
  if (!parts || (parts[1]?.length ?? 0) > decimals) return NaN;
  return signed.startsWith('-') ? -Number(number) : Number(number);
}

/** For a field, in a form that `readNumber` reads back. */
export function writeNumber(value: number, decimals?: number): string {
  return (decimals === undefined ? String(value) : value.toFixed(decimals)).replace('.', decimalMark());
}
