import { ApiError } from '../../../api/client.ts';
import { formatDateTime } from '../../../i18n/format.ts';
import { useText } from '../../../i18n/text.ts';
import { describeRefusal } from '../refusals.ts';
import { staffText } from '../text/index.ts';
import { dismiss, type RefusedScan, scans } from './store.ts';
import './queue.css';

/** How many scans wait, and which gave no stamp. The customers have left, so those stay until staff dismiss them. */
export function QueueStatus({ timeZone, signedIn }: { timeZone: string; signedIn: boolean }) {
  const t = useText(staffText);
  const { waiting, refused } = scans.use();

  // The usual words speak of now, and of a customer who is still there.
  function why({ detail }: RefusedScan) {
    if (detail.code === 'COOLDOWN_ACTIVE') return t('queuedCooldown');
    if (detail.code === 'TOKEN_EXPIRED') return t('queuedExpired');
    if (detail.code === 'CARD_FULL') return t('cardFull');
    if (detail.reason === 'staff_hourly') return t('queuedHourlyLimit');
    if (detail.reason === 'card_daily') return t('queuedDailyLimit');
    return describeRefusal('stamp', new ApiError(409, detail), false);
  }

  return (
    <>
      {waiting.length > 0 && (
        <p class="queue-count" role="status">
          {t('waiting', { count: waiting.length })}
        </p>
      )}
      {signedIn && refused.length > 0 && (
        <details class="queue-refused">
          <summary>{t('refusedScans', { count: refused.length })}</summary>
          <ul>
            {refused.map((scan) => (
              <li key={scan.id}>
                <strong>
                  <bdi>{scan.detail.member?.name ?? t('member')}</bdi> ·{' '}
                  {formatDateTime(scan.scannedAt, timeZone)}
                </strong>
                {why(scan)}
              </li>
            ))}
          </ul>
          <button class="tool" onClick={() => dismiss(refused)}>
            {t('clearList')}
          </button>
        </details>
      )}
    </>
  );
}
