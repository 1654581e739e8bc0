import { locale } from './language.ts';

/** "12 minutes", in the largest unit that says it well. Waits round up, so that nobody comes back early. */
export function formatDuration(seconds: number, round = Math.ceil): string {
  const [unit, size] =
    seconds < 60
      ? ['second', 1]
      : seconds < 7200
        ? ['minute', 60]
        : seconds < 172_800
          ? ['hour', 3600]
          : ['day', 86_400];
  return new Intl.NumberFormat(locale(), { style: 'unit', unit, unitDisplay: 'long' }).format(
    round(seconds / size),
  );
}

export function formatDateTime(at: string, timeZone: string): string {
  return new Date(at).toLocaleString(locale(), { dateStyle: 'medium', timeStyle: 'short', timeZone });
}
