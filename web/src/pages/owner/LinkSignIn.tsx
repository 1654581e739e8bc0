import { api, detailOf, reply } from '../../api/client.ts';
import { ActionButton } from '../../console/ActionButton.tsx';
import { Heading } from '../../console/layout.tsx';
import { consoleText } from '../../console/text/index.ts';
import { useText } from '../../i18n/text.ts';
import { PageLink } from '../../ui/PageLink.tsx';
import { openConsole } from './OwnerSignIn.tsx';
import { ownerText } from './text/index.ts';

/** It waits for a tap, so that a mail scanner that runs scripts does not spend the link. */
export function LinkSignIn() {
  const t = useText(ownerText);
  const kit = useText(consoleText);

  async function signIn() {
    const body = { link_token: location.hash.slice(1), session: 'cookie' } as const;
    await openConsole(await reply(api.POST('/api/v1/owners/link/verify', { body })));
  }

  return (
    <>
      <Heading title={t('ownerSignIn')} detail={t('linkHelp')} />
      <ActionButton
        class="button"
        label={kit('continue')}
        act={signIn}
        describe={(error) =>
          ['OTP_INVALID', 'VALIDATION_FAILED'].includes(detailOf(error).code ?? '') && t('linkSpent')
        }
      />
      <PageLink to="/owner/login">{t('otherWay')}</PageLink>
    </>
  );
}
