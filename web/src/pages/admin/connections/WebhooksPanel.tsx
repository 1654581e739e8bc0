import { useState } from 'preact/hooks';
import { api, detailOf, reply } from '../../../api/client.ts';
import type { Schemas } from '../../../api/types.ts';
import { ConfirmButton, DialogButton, DialogForm } from '../../../console/Dialog.tsx';
import { CheckField } from '../../../console/form/choices.tsx';
import { TextField } from '../../../console/form/fields.tsx';
import { useForm } from '../../../console/form/state.ts';
import { Panel, Tag } from '../../../console/layout.tsx';
import { useLoad } from '../../../console/load.ts';
import { Loaded } from '../../../console/Loaded.tsx';
import { Table } from '../../../console/Table.tsx';
import { consoleText } from '../../../console/text/index.ts';
import { useText } from '../../../i18n/text.ts';
import { PageLink } from '../../../ui/PageLink.tsx';
import { useShop } from '../shop.ts';
import { SeveralField, ShownOnce } from './parts.tsx';
import { connectionsText } from './text/index.ts';

type Endpoint = Schemas['EndpointRecord'];

const ONE = '/api/v1/admin/webhooks/{endpoint_id}';
const EVENTS = [
  'member.joined',
  'member.signed_in',
  'member.contact_changed',
  'member.consent_changed',
  'member.merged',
  'member.erased',
  'card.stamped',
  'reward.earned',
  'reward.redeemed',
  'entry.undone',
  'document.opened',
] as const;

const pathOf = ({ endpoint_id }: Endpoint) => ({ params: { path: { endpoint_id } } });

export function WebhooksPanel() {
  const t = useText(connectionsText);
  const kit = useText(consoleText);
  const shop = useShop();
  const load = useLoad(() => reply(api.GET('/api/v1/admin/webhooks')));
  // An endpoint's change also moves the vendor's revision on.
  const refresh = () => Promise.all([load.reload(), shop.reload()]);

  const actions = (endpoint: Endpoint) => (
    <>
      <PageLink to={`/admin/connections/${endpoint.endpoint_id}`} aria-label={`${t('log')}: ${endpoint.url}`}>
        {t('log')}
      </PageLink>
      <DialogButton class="link" label={kit('edit')} subject={endpoint.url}>
        <EndpointForm endpoint={endpoint} refresh={refresh} />
      </DialogButton>
      <ConfirmButton
        class="link danger"
        label={kit('delete')}
        subject={endpoint.url}
        title={new URL(endpoint.url).host}
        detail={t('deleteHelp')}
        act={() => reply(api.DELETE(ONE, pathOf(endpoint))).then(refresh)}
      />
    </>
  );

  return (
    <Panel
      title={t('webhooks')}
      detail={t('webhooksHelp')}
      actions={
        shop.mayGrantAccess && (
          <DialogButton label={t('addEndpoint')}>
            <EndpointForm refresh={refresh} />
          </DialogButton>
        )
      }
    >
      <Loaded of={load}>
        {({ endpoints }) => (
          <Table
            label={t('webhooks')}
            rows={endpoints}
            keyOf={({ endpoint_id }) => endpoint_id}
            actions={actions}
            columns={[
              [t('url'), ({ url }) => url],
              [t('events'), ({ events }) => <code class="lines">{events.join('\n')}</code>],
              [
                kit('status'),
                ({ active, off_reason }) =>
                  off_reason ? (
                    <>
                      <Tag tone="bad">{kit('off')}</Tag> {t(off_reason)}
                    </>
                  ) : (
                    <Tag tone={active ? 'good' : 'plain'}>{kit(active ? 'on' : 'off')}</Tag>
                  ),
              ],
            ]}
          />
        )}
      </Loaded>
    </Panel>
  );
}

function EndpointForm({ endpoint, refresh }: { endpoint?: Endpoint; refresh: () => Promise<unknown> }) {
  const t = useText(connectionsText);
  const [secret, setSecret] = useState<string>();
  const form = useForm({
    saved: {
      url: endpoint?.url ?? '',
      events: endpoint?.events ?? [...EVENTS],
      active: endpoint?.active ?? true,
    },
    reload: refresh,
    async submit(body) {
      if (endpoint)
        await reply(api.PUT(ONE, { ...pathOf(endpoint), body: { ...body, revision: endpoint.revision } }));
      else setSecret((await reply(api.POST('/api/v1/admin/webhooks', { body }))).secret);
      await refresh();
    },
  });
  if (secret) return <ShownOnce secret={secret} />;
  return (
    <DialogForm
      form={form}
      {...(!endpoint && { onDone: () => undefined })}
      describe={(error) => detailOf(error).field === 'events' && t('chooseOne')}
    >
      <TextField
        {...form.field('url')}
        label={t('url')}
        hint={t('urlHint')}
        invalid={t('urlHint')}
        inputMode="url"
        verbatim
        required
        maxLength={1000}
      />
      <SeveralField {...form.field('events')} label={t('events')} options={EVENTS} />
      {endpoint && <CheckField {...form.field('active')} label={t('active')} />}
    </DialogForm>
  );
}
