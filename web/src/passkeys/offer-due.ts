// The one part of passkeys that is in a member's first load.

import { slug } from '../app/site.ts';
import { remembered } from '../lib/storage.ts';

/** Adding a passkey needs a sign-in within ten minutes. */
const OFFERED_FOR_MS = 540_000;

/** Whether a sign-in has just happened that a passkey would have made easier. */
export function offerDue(role: 'member' | 'owner' | 'admin', vendor = slug) {
  const signedInAt = remembered<number>(`${role}:passkey-offer`, 'device', vendor);
  return {
    begin: () => signedInAt.write(Date.now()),
    end: signedInAt.clear,
    holds: () => Date.now() < (signedInAt.read() ?? 0) + OFFERED_FOR_MS,
  };
}
