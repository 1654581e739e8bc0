import { api, reply } from '../../../api/client.ts';
import type { Schemas } from '../../../api/types.ts';
import { CheckField } from '../../../console/form/choices.tsx';
import { TextArea, TextField } from '../../../console/form/fields.tsx';
import { Form } from '../../../console/form/Form.tsx';
import { useForm } from '../../../console/form/state.ts';
import { Heading, Panel } from '../../../console/layout.tsx';
import { type Load, useLoad } from '../../../console/load.ts';
import { Loaded } from '../../../console/Loaded.tsx';
import { consoleText } from '../../../console/text/index.ts';
import { translator, useText } from '../../../i18n/text.ts';
import { type ShopSection, useShop } from '../shop.ts';
import { RowsField } from './RowsField.tsx';
import { clientsText } from './text/index.ts';

type Settings = Schemas['PortalSettings'];

export const portal: ShopSection = {
  path: 'portal',
  label: () => translator(clientsText)('portal'),
  icon: 'M4 5h16v15H4zM4 10h16M8.5 3v4M15.5 3v4M8 14.5h3',
  shown: ({ isOwner }) => isOwner,
  Page: PortalSettingsPage,
};

function PortalSettingsPage() {
  const t = useText(clientsText);
  const load = useLoad(() => reply(api.GET('/api/v1/admin/portal')));
  return (
    <>
      <Heading title={t('portal')} detail={t('portalHelp')} />
      <Loaded of={load}>{(settings) => <SettingsForm settings={settings} load={load} />}</Loaded>
    </>
  );
}

function SettingsForm({ settings, load }: { settings: Settings; load: Load<Settings> }) {
  const t = useText(clientsText);
  const kit = useText(consoleText);
  const shop = useShop();
  const form = useForm({
    saved: {
      ...settings.portal,
      methods: settings.payment_methods.map(({ method_id, label, details, url }) => ({
        method_id,
        label,
        details: details ?? '',
        url: url ?? '',
      })),
    },
    reload: load.reload,
    async submit({ methods, appointments, points, documents, booking_url }) {
      const body = {
        revision: settings.revision,
        portal: { appointments, points, documents, booking_url },
        payment_methods: methods,
      };
      load.set(await reply(api.PUT('/api/v1/admin/portal', { body })));
      await shop.reload();
    },
  });
  const address = {
    inputMode: 'url',
    verbatim: true,
    pattern: 'https://.+',
    title: t('webAddress'),
    maxLength: 500,
  } as const;

  return (
    <Form form={form}>
      <Panel title={t('parts')} detail={t('partsHelp')}>
        {(['appointments', 'points', 'documents'] as const).map((part) => (
          <CheckField key={part} {...form.field(part)} label={t(part)} />
        ))}
        <TextField
          {...form.field('booking_url')}
          {...address}
          label={t('bookingUrl')}
          hint={t('bookingHint')}
        />
      </Panel>
      <Panel title={t('paymentMethods')} detail={t('paymentHelp')}>
        <RowsField
          form={form}
          name="methods"
          rowLabel={t('method')}
          addLabel={t('addMethod')}
          blank={{ method_id: undefined, label: '', details: '', url: '' }}
          most={10}
        >
          {(cell) => (
            <>
              <TextField {...cell('label')} label={kit('name')} required maxLength={60} />
              <TextField {...cell('url')} {...address} label={t('paymentUrl')} />
              <TextArea {...cell('details')} label={t('instructions')} maxLength={500} />
            </>
          )}
        </RowsField>
      </Panel>
    </Form>
  );
}
