import { api, detailOf, reply } from '../../../api/client.ts';
import type { Schemas } from '../../../api/types.ts';
import { ActionButton, Copyable } from '../../../console/ActionButton.tsx';
import { ConfirmButton } from '../../../console/Dialog.tsx';
import { TextField } from '../../../console/form/fields.tsx';
import { Form } from '../../../console/form/Form.tsx';
import { useForm } from '../../../console/form/state.ts';
import { Panel, Tag } from '../../../console/layout.tsx';
import { type Load, useLoad } from '../../../console/load.ts';
import { Loaded } from '../../../console/Loaded.tsx';
import { Table } from '../../../console/Table.tsx';
import { consoleText } from '../../../console/text/index.ts';
import { useText } from '../../../i18n/text.ts';
import { useShop } from '../shop.ts';
import { settingsText } from './text/index.ts';

type Domains = Schemas['Domains'];

const KINDS = {
  domain: {
    field: 'domain',
    example: 'cards.example.com',
    ask: (domain: string, revision: string) =>
      api.PUT('/api/v1/admin/domain', { body: { domain, revision } }),
  },
  sender: {
    field: 'address',
    example: 'hello@example.com',
    ask: (address: string, revision: string) =>
      api.PUT('/api/v1/admin/sender', { body: { address, revision } }),
  },
};

export function DomainSettings() {
  const load = useLoad(() => reply(api.GET('/api/v1/admin/domains')));
  return (
    <Loaded of={load}>
      {(domains) => (
        <>
          <ProofPanel kind="domain" domains={domains} load={load} />
          <ProofPanel kind="sender" domains={domains} load={load} />
        </>
      )}
    </Loaded>
  );
}

function ProofPanel({
  kind,
  domains,
  load,
}: {
  kind: keyof typeof KINDS;
  domains: Domains;
  load: Load<Domains>;
}) {
  const t = useText(settingsText);
  const kit = useText(consoleText);
  const shop = useShop();
  const { field, example, ask } = KINDS[kind];
  const proof = domains[kind];
  const verified = proof?.status === 'VERIFIED';

  /** These writes also move the settings' revision. */
  async function write(call: ReturnType<typeof ask>) {
    load.set(await reply(call));
    await shop.reload();
  }

  const form = useForm<Record<string, string>>({
    saved: { [field]: proof?.name ?? '' },
    reload: load.reload,
    submit: (values) => write(ask(values[field] ?? '', domains.revision)),
  });

  function describe(error: unknown) {
    const { reason, code } = detailOf(error);
    if (reason === 'proof_not_found' || reason === 'dns_off') return t(reason);
    return code === 'CONFLICT' && detailOf(error).field === field && t('domainTaken');
  }

  return (
    <Panel
      title={t(kind)}
      detail={t(`${kind}Help`)}
      actions={proof && <Tag tone={verified ? 'good' : 'warning'}>{t(proof.status)}</Tag>}
    >
      <Form form={form}>
        <TextField {...form.field(field)} label={t(`${kind}Field`)} placeholder={example} required verbatim />
      </Form>
      {kind === 'domain' && domains.domain_in_use && !verified && (
        <p class="notice plain">{t('stillInUse', { domain: domains.domain_in_use })}</p>
      )}
      {proof && (
        <>
          <p>{t('addRecords')}</p>
          <Table
            label={t('records', { name: proof.name })}
            rows={proof.records}
            keyOf={({ type, name }) => `${type} ${name}`}
            columns={[
              [t('recordType'), ({ type }) => type],
              [kit('name'), ({ name }) => <Copyable text={name} />],
              [t('recordValue'), ({ value }) => <Copyable text={value} />],
            ]}
          />
          <div class="actions">
            {!verified && (
              <ActionButton
                label={t('verify')}
                subject={proof.name}
                act={() => write(api.POST(`/api/v1/admin/${kind}/verify`))}
                describe={describe}
              />
            )}
            <ConfirmButton
              class="link danger"
              label={kit('remove')}
              subject={proof.name}
              title={proof.name}
              detail={t(`${kind}Removal`)}
              act={() => write(api.DELETE(`/api/v1/admin/${kind}`))}
            />
          </div>
        </>
      )}
    </Panel>
  );
}
