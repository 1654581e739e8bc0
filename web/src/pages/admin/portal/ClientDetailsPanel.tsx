import { api, reply } from '../../../api/client.ts';
import type { Schemas } from '../../../api/types.ts';
import { DialogButton, DialogForm } from '../../../console/Dialog.tsx';
import { TextArea, TextField } from '../../../console/form/fields.tsx';
import { useForm } from '../../../console/form/state.ts';
import { Panel } from '../../../console/layout.tsx';
import { type Load, useLoad } from '../../../console/load.ts';
import { Loaded } from '../../../console/Loaded.tsx';
import { consoleText } from '../../../console/text/index.ts';
import { useText } from '../../../i18n/text.ts';
import { portalText } from '../../portal/text/index.ts';
import { type MemberPanelProps, memberPath } from '../members/member.ts';
import { useShop } from '../shop.ts';
import { RowsField } from './RowsField.tsx';
import { clientsText } from './text/index.ts';

type Details = Schemas['DetailsRecord'];

export function ClientDetailsPanel(props: MemberPanelProps) {
  const t = useText(clientsText);
  const kit = useText(consoleText);
  const shown = useText(portalText);
  const load = useLoad(() =>
    reply(api.GET('/api/v1/admin/members/{member_id}/details', memberPath(props.member))),
  );
  const facts = ({ address, household, fields, external_id }: Details) =>
    [
      { label: shown('address'), value: address },
      { label: shown('household'), value: household.join(', ') },
      ...fields,
      { label: t('externalId'), value: external_id },
    ].filter(({ value }) => value);

  return (
    <Panel
      title={t('details')}
      detail={t('detailsHelp')}
      actions={
        load.data && (
          <DialogButton label={kit('edit')} subject={t('details')} title={t('details')}>
            <DetailsForm {...props} details={load.data} load={load} />
          </DialogButton>
        )
      }
    >
      <Loaded of={load}>
        {(details) =>
          facts(details).length > 0 && (
            <dl class="facts">
              {facts(details).map(({ label, value }, place) => (
                <div key={place}>
                  <dt>{label}</dt>
                  <dd class="prose">{value}</dd>
                </div>
              ))}
            </dl>
          )
        }
      </Loaded>
    </Panel>
  );
}

function DetailsForm({
  member,
  reload,
  details,
  load,
}: MemberPanelProps & { details: Details; load: Load<Details> }) {
  const t = useText(clientsText);
  const shown = useText(portalText);
  const { isOwner } = useShop();
  const form = useForm({
    saved: {
      address: details.address ?? '',
      household: details.household.join('\n'),
      fields: details.fields,
      external_id: details.external_id ?? '',
    },
    reload: load.reload,
    async submit({ address, household, fields, external_id }) {
      const names = household.split('\n').filter((name) => name.trim());
      const body = { revision: details.revision, address, household: names, fields, external_id };
      load.set(
        await reply(api.PUT('/api/v1/admin/members/{member_id}/details', { ...memberPath(member), body })),
      );
      await reload();
    },
  });
  return (
    <DialogForm form={form}>
      <TextArea {...form.field('address')} label={shown('address')} maxLength={300} />
      <TextArea {...form.field('household')} label={shown('household')} hint={t('householdHint')} rows={2} />
      <RowsField
        form={form}
        name="fields"
        rowLabel={t('field')}
        addLabel={t('addField')}
        blank={{ label: '', value: '' }}
        most={30}
      >
        {(cell) => (
          <>
            <TextField
              {...cell('label')}
              label={t('label')}
              placeholder={t('labelExample')}
              required
              maxLength={40}
            />
            <TextField {...cell('value')} label={t('value')} required maxLength={200} />
          </>
        )}
      </RowsField>
      {isOwner && (
        <TextField
          {...form.field('external_id')}
          label={t('externalId')}
          hint={t('externalHint')}
          verbatim
          maxLength={200}
        />
      )}
    </DialogForm>
  );
}
