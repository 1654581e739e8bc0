import { useEffect } from 'preact/hooks';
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
import { DomainProgress } from './domain/DomainProgress.tsx';
import { domainText } from './domain/text/index.ts';
import { settingsText } from './text/index.ts';

type Domains = Schemas['Domains'];

const REFRESH_MS = 5000;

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
  const shop = useShop();
  const { data, reload } = load;

  const waiting = data?.connection?.checking && data.connection.step !== 'CONNECTED';
  useEffect(() => {
    const timer = waiting ? setInterval(() => document.hidden || void reload(), REFRESH_MS) : undefined;
    return () => clearInterval(timer);
  }, [waiting, reload]);

  // Each write here, and each step that the domain takes by itself, also moves the settings' revision.
  const outdated = data && data.revision !== shop.settings.revision && data.revision;
  const reloadShop = shop.reload;
  useEffect(() => {
    if (outdated) void reloadShop();
  }, [outdated, reloadShop]);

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
  const words = useText(domainText);
  const { field, example, ask } = KINDS[kind];
  const proof = domains[kind];
  const connection = kind === 'domain' ? domains.connection : null;
  const verified = connection ? connection.step === 'CONNECTED' : proof?.status === 'VERIFIED';
  const replaced = connection && !verified && domains.domain_in_use;
  const write = (call: ReturnType<typeof ask>) => reply(call).then(load.set);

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
      actions={
        proof && (
          <Tag tone={verified ? 'good' : 'warning'}>
            {connection ? words(verified ? 'connected' : 'notConnected') : t(proof.status)}
          </Tag>
        )
      }
    >
      <Form form={form}>
        <TextField {...form.field(field)} label={t(`${kind}Field`)} placeholder={example} required verbatim />
      </Form>
      {proof && connection && <DomainProgress domain={proof.name} connection={connection} />}
      {replaced && <p>{words('stillInUse', { domain: replaced })}</p>}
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
            {(!verified || connection) && (
              <ActionButton
                label={t('verify')}
                subject={proof.name}
                act={() => write(api.POST(`/api/v1/admin/${kind}/verify`))}
                describe={describe}
              />
            )}
            {replaced && (
              <ActionButton
                class="link"
                label={words('keep', { domain: replaced })}
                act={() => write(ask(replaced, domains.revision))}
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
