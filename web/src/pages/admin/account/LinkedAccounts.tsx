import { api, reply } from '../../../api/client.ts';
import type { Schemas } from '../../../api/types.ts';
import { ConfirmButton } from '../../../console/Dialog.tsx';
import { formatDate } from '../../../console/format.ts';
import { Panel } from '../../../console/layout.tsx';
import { useLoad } from '../../../console/load.ts';
import { Loaded } from '../../../console/Loaded.tsx';
import { Table } from '../../../console/Table.tsx';
import { consoleText } from '../../../console/text/index.ts';
import { useText } from '../../../i18n/text.ts';
import { PROVIDER_NAMES, useProviders } from '../../owner/outside/providers.tsx';
import { outsideText } from '../../owner/outside/text/index.ts';

export function LinkedAccounts({ timeZone }: { timeZone: string }) {
  const t = useText(outsideText);
  const kit = useText(consoleText);
  const providers = useProviders();
  const links = useLoad(async () => (await reply(api.GET('/api/v1/admin/linked-accounts'))).linked_accounts);
  if (providers.length === 0 && !links.data?.length) return null;

  const unlink = ({ link_id, provider }: Schemas['LinkedAccount']) => (
    <ConfirmButton
      class="link danger"
      label={t('unlink')}
      subject={PROVIDER_NAMES[provider]}
      title={t('unlinkTitle', { provider: PROVIDER_NAMES[provider] })}
      detail={t('unlinkHelp')}
      act={() =>
        reply(api.DELETE('/api/v1/admin/linked-accounts/{link_id}', { params: { path: { link_id } } })).then(
          links.reload,
        )
      }
    />
  );
  const unlinked = providers.filter(({ provider }) =>
    links.data?.every((link) => link.provider !== provider),
  );

  return (
    <Panel title={t('linked')} detail={t('linkedHelp')}>
      <Loaded of={links}>
        {(rows) => (
          <Table
            label={t('linked')}
            rows={rows}
            keyOf={({ link_id }) => link_id}
            columns={[
              [t('provider'), ({ provider }) => PROVIDER_NAMES[provider]],
              [kit('email'), ({ email }) => <bdi>{email}</bdi>],
              [kit('when'), ({ linked_at }) => formatDate(linked_at, timeZone)],
            ]}
            actions={unlink}
          />
        )}
      </Loaded>
      {unlinked.length > 0 && (
        <div class="actions">
          {unlinked.map(({ provider, page_url }) => (
            <a key={provider} class="button secondary" href={`${page_url}?link`}>
              {t('link', { provider: PROVIDER_NAMES[provider] })}
            </a>
          ))}
        </div>
      )}
    </Panel>
  );
}
