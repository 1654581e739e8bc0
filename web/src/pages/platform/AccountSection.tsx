import { api, reply } from '../../api/client.ts';
import { homePlace } from '../../console/format.ts';
import { Heading } from '../../console/layout.tsx';
import type { Section } from '../../console/Shell.tsx';
import { ConsolePasskeys } from '../../passkeys/ConsolePasskeys.tsx';
import { keyringOf } from '../../passkeys/keyring.ts';
import { t } from './text/index.ts';

export const account: Section = {
  path: 'account',
  label: () => t('account'),
  icon: 'M12 4a4 4 0 100 8 4 4 0 000-8M4.5 20.5c1-7 14-7 15 0',
  Page: AccountPage,
};

const keyring = keyringOf('platform');
const signOut = () => reply(api.POST('/api/v1/platform/logout'));

function AccountPage() {
  return (
    <>
      <Heading title={t('account')} detail={t('accountHelp')} />
      <ConsolePasskeys keyring={keyring} timeZone={homePlace().time_zone} signOut={signOut} />
    </>
  );
}
