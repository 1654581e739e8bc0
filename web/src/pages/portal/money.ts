// Amounts are whole minor units. Browsers disagree on how many decimals some currencies have, so ISO 4217 decides.

import { locale } from '../../i18n/language.ts';

const DECIMALS: [number, string][] = [
  [0, 'BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF'],
  [3, 'BHD IQD JOD KWD LYD OMR TND'],
  [4, 'CLF UYW'],
];

export function decimalsOf(currency: string): number {
  return DECIMALS.find(([, codes]) => codes.split(' ').includes(currency.toUpperCase()))?.[0] ?? 2;
}

export function formatMoney(minorUnits: number, currency: string): string {
  const digits = decimalsOf(currency);
  const options = { currency, minimumFractionDigits: digits, maximumFractionDigits: digits };
  return (minorUnits / 10 ** digits).toLocaleString(locale(), { style: 'currency', ...options });
}
