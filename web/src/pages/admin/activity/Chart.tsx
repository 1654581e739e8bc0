import { formatDay, formatNumber } from '../../../console/format.ts';
import { useText } from '../../../i18n/text.ts';
import { activityText } from './text/index.ts';

const HEIGHT = 100;

/** A bar for each day, oldest first. Its name gives the gist; the page has the numbers in a table. */
export function Chart({ label, days }: { label: string; days: { date: string; value: number }[] }) {
  const t = useText(activityText);
  const [first, last] = [days[0], days.at(-1)];
  if (!first || !last) return null;
  const peak = days.reduce((best, day) => (day.value >= best.value ? day : best));
  const gist = peak.value
    ? t('peak', { value: formatNumber(peak.value), day: formatDay(peak.date) })
    : t('none');
  const period = { label, from: formatDay(first.date), to: formatDay(last.date) };
  return (
    <div class="chart" role="img" aria-label={`${t('chart', period)} ${gist}`}>
      <svg viewBox={`0 0 ${days.length} ${HEIGHT}`} preserveAspectRatio="none">
        {days.map(({ date, value }, index) => {
          const height = Math.max(2, (HEIGHT * value) / (peak.value || 1));
          return (
            <rect
              key={date}
              class={value ? '' : 'zero'}
              x={index + 0.12}
              y={HEIGHT - height}
              width={0.76}
              height={height}
            >
              <title>{`${formatDay(date)}: ${formatNumber(value)}`}</title>
            </rect>
          );
        })}
      </svg>
      <p>
        <span>{period.from}</span>
        <span>{gist}</span>
        <span>{period.to}</span>
      </p>
    </div>
  );
}
