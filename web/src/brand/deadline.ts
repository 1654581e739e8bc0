import { locale } from '../i18n/language.ts';

/** The last day before `end`. What ends at midnight is not good on the day that begins then. */
export function formatLastDay(end: string, timeZone: string): string {
  return new Date(Date.parse(end) - 1).toLocaleDateString(locale(), { dateStyle: 'medium', timeZone });
}
