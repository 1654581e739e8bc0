import { api, reply } from '../../../api/client.ts';
import { Heading } from '../../../console/layout.tsx';
import { translator, useText } from '../../../i18n/text.ts';
import { ConsolePasskeys } from '../../../passkeys/ConsolePasskeys.tsx';
import { keyringOf } from '../../../passkeys/keyring.ts';
import { passkeyText } from '../../../passkeys/text/index.ts';
import { type ShopSection, useShop } from '../shop.ts';
import { LinkedAccounts } from './LinkedAccounts.tsx';

/** The owner's own ways of signing in, as opposed to the shop's settings. */
export const account: ShopSection = {
  path: 'account',
  label: () => translator(passkeyText)('account'),
  icon: 'M12 4a4 4 0 100 8 4 4 0 000-8M4.5 20.5c1-7 14-7 15 0',
  shown: ({ isOwner, mayGrantAccess }) => isOwner && mayGrantAccess,
  Page: AccountPage,
};

const keyring = keyringOf('admin');
const signOut = () => reply(api.POST('/api/v1/admin/logout'));

function AccountPage() {
  const t = useText(passkeyText);
  const { session, timeZone } = useShop();
  return (
    <>
      <Heading title={t('account')} detail={session.email} />
      <ConsolePasskeys keyring={keyring} timeZone={timeZone} signOut={signOut} />
      <LinkedAccounts timeZone={timeZone} />
    </>
  );
}
