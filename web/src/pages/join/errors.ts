import { detailOf } from '../../api/client.ts';
import { describeError } from '../../i18n/errors.ts';
import { formatDuration } from '../../i18n/format.ts';
import { translator } from '../../i18n/text.ts';
import { joinText } from './text/index.ts';

const t = translator(joinText);

const WORDS_BY_REASON = new Map<string, keyof typeof joinText.en>([
  ['channel_not_allowed', 'wayNotAllowed'],
  ['method_not_allowed', 'wayNotAllowed'],
  ['passwords_not_allowed', 'wayNotAllowed'],
  ['country_not_allowed', 'countryNotAllowed'],
  ['domain_not_allowed', 'domainNotAllowed'],
  ['email_required', 'emailRequired'],
  ['plus_address', 'plusAddress'],
  ['disposable_email', 'disposableEmail'],
  ['opted_out', 'optedOut'],
  ['email_bounced', 'emailBounced'],
  ['email_stopped', 'emailStopped'],
  ['recipient', 'tooManyCodes'],
  ['ip', 'busyNetwork'],
  ['number_prefix', 'sendingPaused'],
  ['vendor_budget', 'sendingPaused'],
  ['installation_budget', 'sendingPaused'],
  ['expired', 'codeExpired'],
  ['too_many_attempts', 'tooManyAttempts'],
]);

export function describeSignInError(error: unknown): string {
  const { code, field, reason, attempts_left, retry_after_seconds } = detailOf(error);
  const words = WORDS_BY_REASON.get(reason ?? '');
  if (words) return t(words, { wait: formatDuration(retry_after_seconds ?? 60) });
  if (code === 'OTP_DELIVERY_FAILED') return t('notDelivered');
  if (code === 'OTP_INVALID') {
    if (attempts_left === 0) return t('tooManyAttempts');
    return [t('wrongCode'), attempts_left && t('attemptsLeft', { count: attempts_left })].join(' ');
  }
  if (code === 'CONFLICT' && field) return t('addressTaken');
  if (field === 'phone_e164') return t('invalidPhone');
  if (field === 'email') return t('invalidEmail');
  if (field === 'name') return t('invalidName');
  return describeError(error);
}

const PHONE_STOPS = [
  'vendor_budget',
  'installation_budget',
  'number_prefix',
  'country_not_allowed',
  'opted_out',
];

/** Whether a message to a phone could not go, though nothing was wrong with what was typed. */
export function isUnsent(error: unknown): boolean {
  const { code, reason } = detailOf(error);
  return code === 'OTP_DELIVERY_FAILED' || PHONE_STOPS.includes(reason ?? '');
}

/** Why the page has moved to email. A wait is not worth naming, since email needs none. */
export function describeUnsent(error: unknown): string {
  const words = WORDS_BY_REASON.get(detailOf(error).reason ?? '');
  return `${t(!words || words === 'sendingPaused' ? 'phoneUnavailable' : words)} ${t('emailInstead')}`;
}

/** A failure's words, for the one of `fields` that it names or else for the form as a whole. */
export function placeError(error: unknown, fields: string[], describe = describeSignInError) {
  const words = error !== undefined && describe(error);
  const field = detailOf(error).field ?? '';
  return {
    errorAt: (name: string) => name === field && words,
    formError: !fields.includes(field) && words,
  };
}

export type ErrorAt = ReturnType<typeof placeError>['errorAt'];

/** Whether the server will never again take this challenge's code. */
export function isCodeDead(error: unknown): boolean {
  const { code, reason, attempts_left } = detailOf(error);
  return code === 'OTP_INVALID' && (reason !== 'invalid_code' || attempts_left === 0);
}
