import { formatLastDay } from '../../../brand/deadline.ts';
import { useText } from '../../../i18n/text.ts';
import { Icon } from '../../../ui/Icon.tsx';
import { extrasText } from './text/index.ts';
import './extras.css';

const NEAR_MS = 30 * 86_400_000;

/** By the phone's clock, which therefore decides the emphasis but never the date. */
export function isNear(end: string): boolean {
  return Date.parse(end) - Date.now() <= NEAR_MS;
}

export function Expiry({ end, timeZone }: { end: string; timeZone: string }) {
  const t = useText(extrasText);
  const date = formatLastDay(end, timeZone);
  if (!isNear(end)) return <p class="expiry muted small">{t('expiry', { date })}</p>;
  return (
    <p class="expiry-near">
      <span class="badge">
        <Icon name="alert" />
      </span>
      {t('expiryNear', { date })}
    </p>
  );
}
