// The sign-in in progress. It is kept on the device, because a phone may discard the tab while its owner
// reads the message.

import { api, reply, vendorPath } from '../../api/client.ts';
import type { Reply } from '../../api/types.ts';
import { language } from '../../i18n/language.ts';
import { remembered } from '../../lib/storage.ts';

/** What the visitor typed. */
export interface Applicant {
  by: 'phone' | 'email';
  phone: string;
  country: string;
  email: string;
  name: string;
  consent: boolean;
}

export interface Challenge extends Reply<'/api/v1/vendors/{slug}/members/otp/request', 'post'> {
  applicant: Applicant;
  /** By this device's clock, so that a wrong clock cancels out. */
  expiresAt: number;
}

const pending = remembered<Challenge>('member:challenge');

export const dropChallenge = pending.clear;

export function pendingChallenge(): Challenge | undefined {
  const challenge = pending.read();
  if (challenge && challenge.expiresAt > Date.now()) return challenge;
  pending.clear();
  return undefined;
}

export async function requestCode(applicant: Applicant): Promise<Challenge> {
  const { by, phone, country, email, name, consent } = applicant;
  const sent = await reply(
    api.POST('/api/v1/vendors/{slug}/members/otp/request', {
      ...vendorPath,
      body: {
        ...(by === 'phone' ? { phone_e164: phone, country } : { email }),
        name: name.trim() || undefined,
        consent_marketing: consent,
        language: language.get(),
      },
    }),
  );
  const challenge = { ...sent, applicant, expiresAt: Date.now() + sent.expires_in_seconds * 1000 };
  pending.write(challenge);
  return challenge;
}

export async function verifyCode({ otp_id }: Challenge, code: string) {
  await reply(
    api.POST('/api/v1/vendors/{slug}/members/otp/verify', {
      ...vendorPath,
      body: { otp_id, otp_code: code, session: 'cookie' },
    }),
  );
}
