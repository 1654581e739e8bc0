import { useState } from 'preact/hooks';
import { api, detailOf, reply } from '../../api/client.ts';
import type { Schemas } from '../../api/types.ts';
import { redirect } from '../../app/router.ts';
import { ActionButton } from '../../console/ActionButton.tsx';
import { CodeForm } from '../../console/CodeForm.tsx';
import { Heading } from '../../console/layout.tsx';
import { consoleText } from '../../console/text/index.ts';
import { useText } from '../../i18n/text.ts';
import { PageLink } from '../../ui/PageLink.tsx';
import { linkText } from '../link/text/index.ts';
import { forgetToken, useLinkToken } from '../link/token.ts';
import { offerPasskey, openConsole, verifyOwnerCode } from './OwnerSignIn.tsx';
import { linkAskedFor } from './pending.ts';
import { ownerText } from './text/index.ts';

/** It waits for a tap, so that a mail scanner that runs scripts does not spend the link. */
export function LinkSignIn() {
  const t = useText(ownerText);
  const kit = useText(consoleText);
  const link = useText(linkText);
  const { token, id = linkAskedFor.read() } = useLinkToken();
  const [altered, setAltered] = useState<string>();

  async function signIn(link_token: string) {
    const body = { link_token, session: 'cookie' } as const;
    try {
      await finish(await reply(api.POST('/api/v1/owners/link/verify', { body })));
    } catch (error) {
      // The sign-in is still open, so its code will do.
      if (detailOf(error).reason !== 'invalid_code') throw error;
      setAltered(link_token);
    }
  }

  if (id && (!token || token === altered)) {
    return (
      <>
        <Heading title={t('ownerSignIn')} />
        <CodeForm
          verify={async (code) => finish(await verifyOwnerCode(id, code))}
          onBack={() => redirect('/owner/login')}
        >
          {link('damagedHelp')}
        </CodeForm>
      </>
    );
  }
  return (
    <>
      <Heading title={t('ownerSignIn')} detail={token ? t('linkHelp') : link('lostHelp')} />
      {token && (
        <ActionButton
          class="button"
          label={kit('continue')}
          act={() => signIn(token)}
          describe={(error) => detailOf(error).code === 'OTP_INVALID' && t('linkSpent')}
        />
      )}
      <PageLink to="/owner/login">{t('otherWay')}</PageLink>
    </>
  );
}

function finish(owner: Schemas['OwnerSignedIn']) {
  forgetToken();
  linkAskedFor.clear();
  offerPasskey(owner);
  return openConsole(owner);
}
