// Passkeys on the join and card pages. `lazy.ts` loads this once those have been shown.

import { api, reply, vendorPath } from '../api/client.ts';
import type { PageProps } from '../app/routes.ts';
import { enter, withNext } from '../pages/join/challenge.ts';
import { offerDue } from './offer-due.ts';
import { Offer } from './Offer.tsx';
import { SignInButton } from './SignInButton.tsx';

export function MemberSignIn({ vendor }: PageProps) {
  return (
    <SignInButton
      class="link passkey-link"
      place={vendor.trading_name}
      challenge={() => reply(api.GET('/api/v1/vendors/{slug}/members/passkey/challenge', vendorPath))}
      enter={async (credential) => {
        const signedIn = await withNext((next) => {
          const body = { credential, next, session: 'cookie' } as const;
          return reply(api.POST('/api/v1/vendors/{slug}/members/passkey/verify', { ...vendorPath, body }));
        });
        enter(vendor, signedIn);
        offerDue('member').end();
      }}
    />
  );
}

export function MemberOffer() {
  return <Offer to="member" class="panel" />;
}
