import { expect, test, vi } from 'vitest';
import { readNumber, writeNumber } from './numbers.ts';

const reader = vi.hoisted(() => ({ locale: 'en' }));
vi.mock('../../i18n/language.ts', () => ({ locale: () => reader.locale }));

const POINT = ['en', 'en-ZA', 'es-MX', 'de-CH'];
const COMMA = ['es', 'pt', 'pt-PT', 'fr', 'de', 'it'];

test.each([...POINT, ...COMMA])('in %s, what has one meaning is read and the rest refused', (locale) => {
  reader.locale = locale;
  for (const typed of ['1234.5', '1234,5', '1,234.50', '1.234,50', '1\u202f234,5', '1’234.5', '١٢٣٤.٥']) {
    expect(readNumber(typed, 2), typed).toBe(1234.5);
  }
  for (const typed of ['1,000,000', '1.000.000', '1 000 000', '10,00,000', ' １００００００\u200e']) {
    expect(readNumber(typed, 0), typed).toBe(1_000_000);
  }
  expect(['0,125', '0.125', ',5', '−2', '– 2'].map((it) => readNumber(it, 3))).toEqual([
    0.125, 0.125, 0.5, -2, -2,
  ]);
  for (const typed of [
    '',
    '-',
    '1e3',
    '0x10',
    '1,00,0',
    '1.2.3',
    '1 5',
    '1,000,5',
    '0.1234',
    '12345678901',
  ]) {
    expect(readNumber(typed, 3), typed).toBeNaN();
  }
  expect(readNumber('1,5', 0)).toBeNaN();
  expect(readNumber(writeNumber(1.125), 3)).toBe(1.125);
});

test.each([...POINT, ...COMMA])('in %s, a thousand is never read as one', (locale) => {
  reader.locale = locale;
  const [thousand, one] = POINT.includes(locale) ? ['1,000', '1.000'] : ['1.000', '1,000'];
  expect([0, 2, 3].map((decimals) => readNumber(thousand, decimals))).toEqual([1000, 1000, NaN]);
  expect([0, 2, 3].map((decimals) => readNumber(one, decimals))).toEqual([NaN, NaN, 1]);
});
