// A birthday as the form holds it, and as the API writes it: `1980-12-24`, or `--12-24` without the year.

export interface BirthdayParts {
  day: string;
  month: string;
  year: string;
}

export function partsOf(birthday: string | null): BirthdayParts {
  const [, year = '', month = '', day = ''] = /^(?:(\d+)|-)-(\d\d)-(\d\d)$/.exec(birthday ?? '') ?? [];
  return { day, month, year };
}

/** Empty when every part is. Half a date gives a text that the server refuses, so it never removes a birthday. */
export function birthdayOf({ day, month, year }: BirthdayParts): string {
  return day || month || year ? `${year || '-'}-${month}-${day}` : '';
}
