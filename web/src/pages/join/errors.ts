import { detailOf } from '../../api/client.ts';
import { describeError } from '../../i18n/errors.ts';
import { translator } from '../../i18n/text.ts';
import { joinText } from './text/index.ts';

const t = translator(joinText);

export function describeSignInError(error: unknown): string {
  const { code, field, reason, attempts_left } = detailOf(error);
  if (code === 'OTP_DELIVERY_FAILED') return t('notDelivered');
  if (code === 'OTP_INVALID') {
    if (reason === 'expired') return t('codeExpired');
    if (reason === 'too_many_attempts' || attempts_left === 0) return t('tooManyAttempts');
    return [t('wrongCode'), attempts_left && t('attemptsLeft', { count: attempts_left })].join(' ');
  }
  if (reason === 'country_not_allowed') return t('countryNotAllowed');
  if (field === 'phone_e164') return t('invalidPhone');
  if (field === 'email') return t('invalidEmail');
  if (field === 'name') return t('invalidName');
  return describeError(error);
}
