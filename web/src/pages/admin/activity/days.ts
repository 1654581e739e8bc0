const DAY_MS = 86_400_000;

/** The last `count` days of the calendar in `timeZone`, today included. */
export function daysUntilToday(count: number, timeZone: string, now = new Date()) {
  const parts = new Intl.DateTimeFormat('en', { timeZone }).formatToParts(now);
  const part = (name: string) => Number(parts.find(({ type }) => type === name)?.value);
  const today = Date.UTC(part('year'), part('month') - 1, part('day'));
  const day = (ms: number) => new Date(ms).toISOString().slice(0, 10);
  return { from: day(today - (count - 1) * DAY_MS), to: day(today) };
}
