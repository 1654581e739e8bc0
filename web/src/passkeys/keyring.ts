// Someone's own passkeys. The three roles' routes differ only in how they begin.

import { api, reply } from '../api/client.ts';
import type { Schemas } from '../api/types.ts';
import { translator } from '../i18n/text.ts';
import { describeDevice } from '../pages/account/device.ts';
import { createPasskey, forgetPasskey } from './browser.ts';
import { passkeyText } from './text/index.ts';

export type Passkey = Schemas['Passkey'];
export type Keyring = ReturnType<typeof keyringOf>;

export function keyringOf(area: 'me' | 'admin' | 'platform', send = reply) {
  const all = `/api/v1/${area}/passkeys` as const;
  const one = `${all}/{passkey_id}` as const;
  const params = ({ passkey_id }: Passkey) => ({ path: { passkey_id } });
  return {
    list: async () => (await send(api.GET(all))).passkeys,
    /** It is named after this device, until its holder renames it. */
    add: async () => {
      const credential = await createPasskey(await send(api.GET(`${all}/options`)));
      const name = describeDevice(navigator.userAgent) || translator(passkeyText)('passkey');
      await send(api.POST(all, { body: { name, credential } }));
    },
    rename: (passkey: Passkey, name: string) =>
      send(api.PATCH(one, { params: params(passkey), body: { name } })),
    remove: async (passkey: Passkey) => {
      await send(api.DELETE(one, { params: params(passkey) }));
      forgetPasskey(passkey.rp_id, passkey.credential_id);
    },
  };
}

export const worksHere = ({ rp_id }: Passkey) => rp_id === location.hostname;
