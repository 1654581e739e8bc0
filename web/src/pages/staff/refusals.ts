import { detailOf } from '../../api/client.ts';
import { describeError } from '../../i18n/errors.ts';
import { formatDuration } from '../../i18n/format.ts';
import { translator } from '../../i18n/text.ts';
import { staffText } from './text/index.ts';

const t = translator(staffText);

/** Why the server said no, and what to do about it. */
export function describeRefusal(action: 'stamp' | 'redeem', error: unknown): string {
  const { code, reason, retry_after_seconds, seconds_since_last_stamp } = detailOf(error);
  const wait = formatDuration(retry_after_seconds ?? 0);
  switch (code) {
    case 'COOLDOWN_ACTIVE':
      return t('cooldown', { ago: formatDuration(seconds_since_last_stamp ?? 0, Math.floor), wait });
    case 'TOKEN_INVALID':
    case 'TOKEN_EXPIRED':
      if (action === 'redeem') return t('scanAgain');
      return t(code === 'TOKEN_EXPIRED' ? 'codeExpired' : 'notOurCard');
    case 'TOKEN_REPLAYED':
      return t('codeUsed');
    case 'CARD_NOT_ELIGIBLE':
      return t('notEligible');
    case 'RATE_LIMITED':
      if (reason === 'card_daily') return t('cardDailyLimit');
      if (reason === 'staff_hourly') return t('staffHourlyLimit', { wait });
  }
  return describeError(error);
}
