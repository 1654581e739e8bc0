import { type Language, language, locale } from '../i18n/language.ts';

/** By ISO country code. `vite.config.ts` fills it in. */
declare const CALLING_CODES: Record<string, number>;

const COUNTRIES = Object.keys(CALLING_CODES);

export function formatNumber(value: number): string {
  return value.toLocaleString(locale());
}

/** "3 (1.5%)". `rate` is from 0 to 1. */
export function formatShare(count: number, rate: number): string {
  return `${formatNumber(count)} (${rate.toLocaleString(locale(), { style: 'percent', maximumFractionDigits: 2 })})`;
}

export function formatSize(bytes: number): string {
  const [unit, size] = bytes < 2 ** 20 ? ['kilobyte', 2 ** 10] : ['megabyte', 2 ** 20];
  return (bytes / size).toLocaleString(locale(), { style: 'unit', unit, maximumFractionDigits: 1 });
}

/** A calendar day such as `2030-01-31`, which is the same in every time zone. */
export function formatDay(day: string): string {
  return new Date(day).toLocaleDateString(locale(), { day: 'numeric', month: 'short', timeZone: 'UTC' });
}

export function formatDate(at: string, timeZone: string): string {
  return new Date(at).toLocaleDateString(locale(), { dateStyle: 'medium', timeZone });
}

export function countryName(code: string): string {
  return new Intl.DisplayNames(language.get(), { type: 'region' }).of(code) ?? code;
}

/** Every country by name, in the reader's alphabet. */
export function countryChoices(shownIn: Language): Record<string, string> {
  const names = new Intl.DisplayNames(shownIn, { type: 'region' });
  const { compare } = new Intl.Collator(shownIn);
  const choices = COUNTRIES.map((code) => [code, names.of(code) ?? code] as const);
  return Object.fromEntries(choices.sort(([, first], [, second]) => compare(first, second)));
}

/** Where this device seems to be, as a form's first offer. */
export function homePlace() {
  const { region = '' } = new Intl.Locale(navigator.language).maximize();
  return {
    country: COUNTRIES.includes(region) ? region : '',
    time_zone: new Intl.DateTimeFormat().resolvedOptions().timeZone,
  };
}
