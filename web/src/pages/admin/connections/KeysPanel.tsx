import { useState } from 'preact/hooks';
import { api, detailOf, reply } from '../../../api/client.ts';
import type { Schemas } from '../../../api/types.ts';
import { ConfirmButton, DialogButton, DialogForm } from '../../../console/Dialog.tsx';
import { TextField } from '../../../console/form/fields.tsx';
import { useForm } from '../../../console/form/state.ts';
import { Panel } from '../../../console/layout.tsx';
import { useLoad } from '../../../console/load.ts';
import { Loaded } from '../../../console/Loaded.tsx';
import { Table } from '../../../console/Table.tsx';
import { consoleText } from '../../../console/text/index.ts';
import { formatDateTime } from '../../../i18n/format.ts';
import { useText } from '../../../i18n/text.ts';
import { useShop } from '../shop.ts';
import { SeveralField, ShownOnce } from './parts.tsx';
import { connectionsText } from './text/index.ts';

const SCOPES = [
  'members:write',
  'appointments:write',
  'points:write',
  'stamps:write',
  'context:read',
  'sign_in:write',
] as const;

export function KeysPanel() {
  const t = useText(connectionsText);
  const kit = useText(consoleText);
  const { timeZone, mayGrantAccess } = useShop();
  const load = useLoad(() => reply(api.GET('/api/v1/admin/api-keys')));
  return (
    <Panel
      title={t('keys')}
      detail={t('keysHelp')}
      actions={
        mayGrantAccess && (
          <DialogButton label={t('addKey')}>
            <NewKey reload={load.reload} />
          </DialogButton>
        )
      }
    >
      <Loaded of={load}>
        {({ api_keys }) => (
          <Table
            label={t('keys')}
            rows={api_keys}
            keyOf={({ key_id }) => key_id}
            actions={({ key_id, name }) => (
              <ConfirmButton
                class="link danger"
                label={t('revoke')}
                subject={name}
                title={name}
                detail={t('revokeHelp')}
                act={() =>
                  reply(api.DELETE('/api/v1/admin/api-keys/{key_id}', { params: { path: { key_id } } })).then(
                    load.reload,
                  )
                }
              />
            )}
            columns={[
              [kit('name'), ({ name }) => <bdi>{name}</bdi>],
              [t('key'), ({ hint }) => <code>…{hint}</code>],
              [t('scopes'), ({ scopes }) => <code>{scopes.join('\n')}</code>],
              [
                t('lastUsed'),
                ({ last_used_at }) => (last_used_at ? formatDateTime(last_used_at, timeZone) : '—'),
              ],
            ]}
          />
        )}
      </Loaded>
    </Panel>
  );
}

function NewKey({ reload }: { reload: () => Promise<void> }) {
  const t = useText(connectionsText);
  const kit = useText(consoleText);
  const [key, setKey] = useState<string>();
  const form = useForm<Schemas['NewApiKey']>({
    saved: { name: '', scopes: [] },
    async submit(body) {
      setKey((await reply(api.POST('/api/v1/admin/api-keys', { body }))).api_key);
      await reload();
    },
  });
  if (key) return <ShownOnce secret={key} />;
  return (
    <DialogForm
      form={form}
      onDone={() => undefined}
      describe={(error) => detailOf(error).field === 'scopes' && t('chooseOne')}
    >
      <TextField {...form.field('name')} label={kit('name')} hint={t('nameHint')} required maxLength={60} />
      <SeveralField {...form.field('scopes')} label={t('scopes')} options={SCOPES} />
    </DialogForm>
  );
}
