import { api, detailOf, isSignedOut, reply, vendorPath } from '../../api/client.ts';
import { language } from '../../i18n/language.ts';
import { translator } from '../../i18n/text.ts';
import { type Applicant, type Challenge, profileBody, withNext } from '../join/challenge.ts';
import { describeSignInError } from '../join/errors.ts';
import { sentCode } from '../join/sent-code.ts';
import { passwordText } from './text/index.ts';

const t = translator(passwordText);

export function logIn(email: string, password: string) {
  const body = { email, password, session: 'cookie' as const };
  return reply(api.POST('/api/v1/vendors/{slug}/members/password/login', { ...vendorPath, body }));
}

export async function signUp(applicant: Applicant, password: string): Promise<Challenge> {
  const sent = await withNext((next) => {
    const body = { email: applicant.email, password, next, ...profileBody(applicant) };
    return reply(api.POST('/api/v1/vendors/{slug}/members/password/signup', { ...vendorPath, body }));
  });
  return { purpose: 'password_sign_up', applicant, sent: sentCode(sent) };
}

export async function requestReset(applicant: Applicant): Promise<Challenge> {
  const sent = await withNext((next) => {
    const body = { email: applicant.email, next, language: language.get() };
    return reply(api.POST('/api/v1/vendors/{slug}/members/password/reset/request', { ...vendorPath, body }));
  });
  return { purpose: 'password_reset', applicant, sent: sentCode(sent) };
}

export function confirmReset(otp_id: string, otp_code: string, password: string) {
  const body = { otp_id, otp_code, password, session: 'cookie' as const };
  return reply(api.POST('/api/v1/vendors/{slug}/members/password/reset/confirm', { ...vendorPath, body }));
}

export function describePasswordError(error: unknown): string {
  const { field, reason } = detailOf(error);
  if (isSignedOut(error)) return t('noMatch');
  if (field === 'current_password') return t('notCurrent');
  if (!reason && (field === 'password' || field === 'new_password')) return t('unfit');
  return describeSignInError(error);
}
