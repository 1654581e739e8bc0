import { detailOf } from '../api/client.ts';
import { describeError } from '../i18n/errors.ts';
import { translator } from '../i18n/text.ts';
import { passkeyText } from './text/index.ts';

const t = translator(passkeyText);

const WORDS_BY_REASON = new Map<string, keyof typeof passkeyText.en>([
  ['passkey_elsewhere', 'elsewhere'],
  ['passkey_removed', 'removed'],
  ['passkey_expired', 'expired'],
  ['passkey_unverified', 'unverified'],
  ['passkey_invalid', 'invalid'],
  ['too_many_passkeys', 'tooMany'],
  ['recent_sign_in_required', 'notRecent'],
]);

/** `place` is what the right passkey has in its name. */
export function describePasskeyError(error: unknown, place = ''): string {
  // A browser does not say whether its prompt was cancelled or found nothing.
  if (error instanceof DOMException)
    return t(error.name === 'InvalidStateError' ? 'alreadyHere' : 'cancelled');
  const { reason, field, message } = detailOf(error);
  const words = WORDS_BY_REASON.get(reason ?? '');
  if (words) return t(words, { place });
  // Only platform admins meet this, and their console is in English.
  if (reason === 'account_disabled' && message) return message;
  return field === 'name' ? t('invalidName') : describeError(error);
}
