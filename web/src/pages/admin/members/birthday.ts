// The API writes a birthday as `1980-12-24`, or `--12-24` without its year.

import { locale } from '../../../i18n/language.ts';

export interface BirthdayParts {
  year: string;
  month: string;
  day: string;
}

/** Stands in for an unknown year, since it has a 29 February. */
const LEAP_YEAR = '2000';

export function partsOf(birthday: string | null): BirthdayParts {
  const [, year = '', month = '', day = ''] = /^(?:(\d{4})|-)-(\d\d)-(\d\d)$/.exec(birthday ?? '') ?? [];
  return { year, month, day };
}

/** Empty if every part is, which removes the birthday. The server refuses one that is incomplete. */
export function birthdayOf({ year, month, day }: BirthdayParts): string {
  return year || month || day ? `${year || '-'}-${month}-${day}` : '';
}

export function formatBirthday(birthday: string): string {
  const { year, month, day } = partsOf(birthday);
  return new Date(`${year || LEAP_YEAR}-${month}-${day}`).toLocaleDateString(locale(), {
    day: 'numeric',
    month: 'short',
    year: year ? 'numeric' : undefined,
    timeZone: 'UTC',
  });
}

export function monthName(month: string): string {
  return new Date(`${LEAP_YEAR}-${month}-01`).toLocaleDateString(locale(), {
    month: 'long',
    timeZone: 'UTC',
  });
}
