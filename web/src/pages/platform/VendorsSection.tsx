import { api, reply } from '../../api/client.ts';
import { navigate } from '../../app/router.ts';
import { ActionButton } from '../../console/ActionButton.tsx';
import { DialogButton, DialogForm } from '../../console/Dialog.tsx';
import { CheckField, SelectField } from '../../console/form/choices.tsx';
import { EmailField, TextField } from '../../console/form/fields.tsx';
import { CountryField, TimeZoneField } from '../../console/form/places.tsx';
import { useForm } from '../../console/form/state.ts';
import { formatDate, homePlace } from '../../console/format.ts';
import { Heading, Panel } from '../../console/layout.tsx';
import { usePages, useSettled } from '../../console/load.ts';
import type { Section } from '../../console/Shell.tsx';
import { PagedTable } from '../../console/Table.tsx';
import { formatDateTime } from '../../i18n/format.ts';
import { type Language, LANGUAGES } from '../../i18n/language.ts';
import { useDraft } from '../../lib/draft.ts';
import { PageLink } from '../../ui/PageLink.tsx';
import { ROOT, useOperator } from './operator.ts';
import { t } from './text/index.ts';
import { type Vendor, VendorPage, VendorTags } from './VendorPage.tsx';

export const vendors: Section = {
  path: '',
  aliases: ['vendors'],
  label: () => t('vendors'),
  icon: 'M3 10l2-6h14l2 6zM5 10v10h14V10M10 20v-5h4v5',
  Page: ({ rest: [id] }) => (id ? <VendorPage key={id} id={id} /> : <VendorList />),
};

function VendorList() {
  const [filter, edit] = useDraft<{ q: string; status: Vendor['status'] | ''; flagged: boolean }>({
    q: '',
    status: '',
    flagged: false,
  });
  const query = {
    q: useSettled(filter.q.trim()) || undefined,
    status: filter.status || undefined,
    flagged: filter.flagged || undefined,
  };
  const pages = usePages(
    'vendors',
    (cursor) => reply(api.GET('/api/v1/platform/vendors', { params: { query: { ...query, cursor } } })),
    query,
  );
  return (
    <>
      <Heading
        title={t('vendors')}
        actions={
          useOperator().mayWrite && (
            <DialogButton class="button" label={t('addVendor')}>
              <NewVendor />
            </DialogButton>
          )
        }
      />
      <Impersonations />
      <CeilingRequests />
      <div class="panel">
        <div class="grid">
          <TextField
            type="search"
            label={t('search')}
            value={filter.q}
            onValue={(q) => edit({ q })}
            verbatim
          />
          <SelectField
            label={t('status')}
            value={filter.status}
            onValue={(status) => edit({ status })}
            options={{ '': t('any'), TRIAL: t('TRIAL'), ACTIVE: t('ACTIVE'), SUSPENDED: t('SUSPENDED') }}
          />
        </div>
        <CheckField
          label={t('onlyFlagged')}
          value={filter.flagged}
          onValue={(flagged) => edit({ flagged })}
        />
        <PagedTable
          label={t('vendors')}
          pages={pages}
          keyOf={({ vendor_id }) => vendor_id}
          empty={t('noVendors')}
          columns={[
            [t('name'), linkTo],
            [t('slug'), ({ slug }) => slug],
            [t('status'), (vendor) => <VendorTags vendor={vendor} />],
            [t('billing'), ({ billing_plan, billing_status }) => `${billing_plan} · ${t(billing_status)}`],
            [t('created'), ({ created_at }) => formatDate(created_at, 'UTC')],
          ]}
        />
      </div>
    </>
  );
}

function linkTo({ vendor_id, trading_name }: Vendor) {
  return (
    <PageLink to={`${ROOT}/vendors/${vendor_id}`}>
      <bdi>{trading_name}</bdi>
    </PageLink>
  );
}

/** Shown only while there are any. */
function CeilingRequests() {
  const pages = usePages('vendors', (cursor) =>
    reply(api.GET('/api/v1/platform/ceiling-requests', { params: { query: { cursor } } })),
  );
  if (!pages.data?.rows.length) return null;
  return (
    <Panel title={t('ceilingRequests')}>
      <PagedTable
        label={t('ceilingRequests')}
        pages={pages}
        keyOf={({ vendor_id }) => vendor_id}
        columns={[
          [t('name'), linkTo],
          [t('asked'), ({ ceiling_request }) => ceiling_request && formatDate(ceiling_request.at, 'UTC')],
        ]}
      />
    </Panel>
  );
}

function NewVendor() {
  const blank = { business_name: '', slug: '', owner_email: '', owner_name: '', language: 'en' as Language };
  const form = useForm({
    saved: { ...blank, ...homePlace() },
    async submit({ slug, ...rest }) {
      const body = { ...rest, slug: slug.trim() || undefined };
      navigate(`${ROOT}/vendors/${(await reply(api.POST('/api/v1/platform/vendors', { body }))).vendor_id}`);
    },
  });
  return (
    <DialogForm form={form} action={t('addVendor')}>
      <TextField {...form.field('business_name')} label={t('businessName')} required maxLength={60} />
      <TextField {...form.field('slug')} label={t('slug')} hint={t('slugHint')} verbatim />
      <EmailField {...form.field('owner_email')} label={t('ownerEmail')} hint={t('ownerHint')} required />
      <TextField {...form.field('owner_name')} label={t('ownerName')} maxLength={100} />
      <div class="pair">
        <CountryField {...form.field('country')} />
        <TimeZoneField {...form.field('time_zone')} />
      </div>
      <SelectField {...form.field('language')} label={t('language')} options={LANGUAGES} />
    </DialogForm>
  );
}

/** Shown only while there are any. */
function Impersonations() {
  const { id, isSuper, mayWrite } = useOperator();
  const pages = usePages('impersonations', (cursor) =>
    reply(api.GET('/api/v1/platform/impersonations', { params: { query: { cursor } } })),
  );
  if (!pages.data?.rows.length) return null;
  const stop = (admin_id: string) =>
    reply(api.DELETE('/api/v1/platform/impersonations/{admin_id}', { params: { path: { admin_id } } }));
  return (
    <Panel title={t('impersonations')}>
      <PagedTable
        label={t('impersonations')}
        pages={pages}
        keyOf={({ admin_id }) => admin_id}
        columns={[
          [t('ADMIN'), ({ admin_name }) => admin_name],
          [t('vendor'), ({ vendor_slug }) => vendor_slug],
          [t('reason'), ({ reason }) => reason],
          [t('ends'), ({ expires_at }) => formatDateTime(expires_at, 'UTC')],
        ]}
        actions={
          mayWrite &&
          (({ admin_id, admin_name }) =>
            (isSuper || admin_id === id) && (
              <ActionButton
                class="link danger"
                label={t('stop')}
                subject={admin_name}
                act={() => stop(admin_id).then(pages.reload)}
              />
            ))
        }
      />
    </Panel>
  );
}
