// The sign-in in progress. Its keys are not `member:` keys, since an installed app that reopens on the card,
// finds no session and forgets the member must still find its code step.

import { api, detailOf, reply, vendorPath } from '../../api/client.ts';
import type { Schemas, Vendor } from '../../api/types.ts';
import { goOn, requestedNext } from '../../app/session.ts';
import { language } from '../../i18n/language.ts';
import { forgetMember, remembered } from '../../lib/storage.ts';
import { offerDue } from '../../passkeys/offer-due.ts';
import { bindingFor, forgetBindings, keepBinding } from './bindings.ts';
import { type Contact, contactBody } from './contact.ts';
import { methodFor } from './policy.ts';
import { type SentCode, sentCode } from './sent-code.ts';

/** What the visitor typed. */
export interface Applicant extends Contact {
  name: string;
  consent: boolean;
}

export interface Challenge {
  purpose: 'sign_in' | 'password_sign_up' | 'password_reset';
  applicant: Applicant;
  sent: SentCode;
}

export const pending = remembered<Challenge>('challenge');

let abandoned: Applicant | undefined;

/** Gives up the sign-in in progress. What was typed for it comes back in the next form. */
export function abandonChallenge(applicant = pending.read()?.applicant) {
  abandoned = applicant;
  pending.clear();
}

export function draftApplicant(vendor: Vendor, by: Contact['by']): Applicant {
  return abandoned ?? { by, country: vendor.country, phone: '', email: '', name: '', consent: false };
}

export function profileBody({ name, consent }: Applicant) {
  // From a branch's poster.
  const branch_id = new URLSearchParams(location.search).get('branch') ?? undefined;
  return { name: name.trim() || undefined, consent_marketing: consent, language: language.get(), branch_id };
}

/** Asks with the address's `next`, and again without it if that is what the server refuses. */
export function withNext<T>(ask: (next?: string) => Promise<T>): Promise<T> {
  return ask(requestedNext()).catch((error: unknown) => {
    const { field, code } = detailOf(error);
    if (field === 'next' || code === 'PAYLOAD_TOO_LARGE') return ask();
    throw error;
  });
}

export async function sendSignInCode(request: Schemas['OtpRequest']): Promise<SentCode> {
  const body = { ...request, hosted_page: true };
  const sent = await reply(api.POST('/api/v1/vendors/{slug}/members/otp/request', { ...vendorPath, body }));
  keepBinding(sent, body.next ?? undefined);
  return sentCode(sent);
}

export async function requestCode(vendor: Vendor, applicant: Applicant): Promise<Challenge> {
  const body = {
    ...contactBody(applicant),
    ...profileBody(applicant),
    method: methodFor(vendor, applicant.by),
  };
  const sent = await withNext((next) => sendSignInCode({ ...body, next }));
  return { purpose: 'sign_in', applicant, sent };
}

export function verifyCode(otp_id: string, otp_code: string) {
  return reply(
    api.POST('/api/v1/vendors/{slug}/members/otp/verify', {
      ...vendorPath,
      body: { otp_id, otp_code, link_binding: bindingFor(otp_id)?.secret, session: 'cookie' },
    }),
  );
}

/** Clears away the sign-in and any earlier member, and opens the member's pages. */
export function enter(vendor: Vendor, { next }: { next: string | null }) {
  forgetSignIn();
  forgetMember();
  offerDue('member').begin();
  goOn(vendor, next);
}

export function forgetSignIn() {
  abandoned = undefined;
  pending.clear();
  forgetBindings();
}
