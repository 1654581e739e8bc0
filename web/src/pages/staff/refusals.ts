import { detailOf, isSignedOut } from '../../api/client.ts';
import { describeError } from '../../i18n/errors.ts';
import { formatDuration } from '../../i18n/format.ts';
import { translator } from '../../i18n/text.ts';
import type { Action } from './outcome.ts';
import { staffText } from './text/index.ts';

const t = translator(staffText);

const WORDS_BY_REASON = new Map<string, keyof typeof staffText.en>([
  ['card_daily', 'cardDailyLimit'],
  ['staff_hourly', 'staffHourlyLimit'],
  ['reward_not_held', 'rewardNotHeld'],
  ['not_your_last', 'undoNotLast'],
  ['too_late', 'undoTooLate'],
  ['already_undone', 'alreadyUndone'],
  ['reward_collected', 'undoRewardCollected'],
  ['expired', 'undoExpired'],
  ['offline_codes_off', 'offlineCodesOff'],
  ['printed_cards_off', 'printedCardsOff'],
  ['passes_off', 'passesOff'],
  ['card_blank', 'queuedBlank'],
  ['shift_ended', 'queuedShiftEnded'],
  ['waited_too_long', 'queuedTooLong'],
]);

/** Why the server said no, and what to do about it. */
export function describeRefusal(action: Action, error: unknown, lookedUp: boolean): string {
  const { code, reason, field, retry_after_seconds, seconds_since_last_stamp } = detailOf(error);
  const wait = formatDuration(retry_after_seconds ?? 0);
  const words = WORDS_BY_REASON.get(reason ?? '');
  if (words) return t(words, { wait });
  if (haveRulesChanged(error)) return t('rulesChanged');
  if (lookedUp && (isCodeRefused(error) || code === 'CARD_NOT_ELIGIBLE')) return t('findAgain');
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
    case 'NOT_FOUND':
      return t('memberGone');
    case 'CONFLICT':
      if (field === 'stamps') return t('tooManyRewards');
  }
  return describeError(error);
}

export function describeLookUpFailure(error: unknown): string {
  const { code, retry_after_seconds } = detailOf(error);
  if (code === 'NOT_FOUND') return t('nobodyFound');
  if (code === 'VALIDATION_FAILED') return t('invalidContact');
  if (code === 'RATE_LIMITED') return t('lookUpLimit', { wait: formatDuration(retry_after_seconds ?? 60) });
  return haveRulesChanged(error) ? t('rulesChanged') : describeError(error);
}

export function isCodeRefused(error: unknown): boolean {
  return detailOf(error).code?.startsWith('TOKEN_') ?? false;
}

export function hasShiftEnded(error: unknown): boolean {
  return isSignedOut(error) || detailOf(error).code === 'STAFF_DISABLED';
}

/** The page offered something that the vendor no longer allows. */
export function haveRulesChanged(error: unknown): boolean {
  const { code, field, reason } = detailOf(error);
  return (
    reason === 'offline_scans_off' ||
    code === 'ROLE_FORBIDDEN' ||
    (code === 'VALIDATION_FAILED' && field === 'stamps')
  );
}
