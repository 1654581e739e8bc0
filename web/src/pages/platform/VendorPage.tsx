import { api, reply } from '../../api/client.ts';
import type { Schemas } from '../../api/types.ts';
import { SelectField } from '../../console/form/choices.tsx';
import { NumberField, TextField } from '../../console/form/fields.tsx';
import { Form } from '../../console/form/Form.tsx';
import { CountriesField } from '../../console/form/places.tsx';
import { useForm } from '../../console/form/state.ts';
import { countryName, formatDate, formatNumber } from '../../console/format.ts';
import { Facts, Heading, Panel, Tag } from '../../console/layout.tsx';
import { useLoad } from '../../console/load.ts';
import { Loaded } from '../../console/Loaded.tsx';
import { PageLink } from '../../ui/PageLink.tsx';
import { ROOT, useOperator } from './operator.ts';
import { t } from './text/index.ts';
import { DeleteVendor, VendorActions, vendorAt, type VendorProps } from './VendorActions.tsx';
import { VendorEmail } from './VendorEmail.tsx';

export type Vendor = Schemas['PlatformVendor'];

const VENDOR = '/api/v1/platform/vendors/{vendor_id}';
const CEILING = { min: 0, max: 10_000_000 };
const TONES = { TRIAL: 'plain', ACTIVE: 'good', SUSPENDED: 'bad' } as const;

export function VendorTags({ vendor }: { vendor: Vendor }) {
  const { status, disposable_email, ceiling_request, email_stop } = vendor;
  return (
    <>
      <Tag tone={TONES[status]}>{t(status)}</Tag>{' '}
      {disposable_email && <Tag tone="warning">{t('disposable')}</Tag>}{' '}
      {email_stop && <Tag tone="bad">{t('emailStopped')}</Tag>}{' '}
      {ceiling_request && <Tag tone="warning">{t('asksForMore')}</Tag>}
    </>
  );
}

export function VendorPage({ id }: { id: string }) {
  const { mayWrite, isSuper } = useOperator();
  const load = useLoad(() => reply(api.GET(VENDOR, vendorAt({ vendor_id: id }))));
  return (
    <Loaded of={load}>
      {(vendor) => {
        const props = { vendor, show: load.set, reload: load.reload };
        const { suspension, owner, ceiling_request: request } = vendor;
        return (
          <>
            <Heading
              title={vendor.trading_name}
              detail={<VendorTags vendor={vendor} />}
              actions={mayWrite && <VendorActions {...props} />}
            >
              <PageLink to={ROOT}>← {t('allVendors')}</PageLink>
            </Heading>
            {suspension && (
              <p class="notice bad">
                {t('suspendedSince', {
                  date: formatDate(suspension.since, 'UTC'),
                  reason: suspension.reason ?? '',
                })}
              </p>
            )}
            {request && (
              <div class="notice warning">
                <p>
                  {t('askedOn', { date: formatDate(request.at, 'UTC') })}{' '}
                  {request.note && (
                    <q>
                      <bdi>{request.note}</bdi>
                    </q>
                  )}
                </p>
              </div>
            )}
            <Panel
              title={t('details')}
              actions={<PageLink to={`${ROOT}/audit/${id}`}>{t('itsAudit')}</PageLink>}
            >
              <Facts
                items={[
                  [t('slug'), vendor.slug],
                  [t('legalName'), vendor.legal_name],
                  [t('ownerName'), owner?.name],
                  [
                    t('ownerEmail'),
                    owner && (owner.email_verified ? owner.email : t('unproven', { email: owner.email })),
                  ],
                  [t('country'), countryName(vendor.country)],
                  [t('timeZone'), vendor.time_zone],
                  [t('domain'), vendor.domain],
                  [t('created'), formatDate(vendor.created_at, 'UTC')],
                ]}
              />
            </Panel>
            <VendorEmail {...props} />
            <Panel title={t('terms')} detail={t('termsHelp')}>
              {mayWrite ? <TermsForm {...props} /> : <Terms vendor={vendor} />}
            </Panel>
            {isSuper && <DeleteVendor {...props} />}
          </>
        );
      }}
    </Loaded>
  );
}

function Terms({ vendor: { billing_plan, billing_status, ceilings } }: { vendor: Vendor }) {
  const { budgets, countries } = ceilings;
  return (
    <Facts
      items={[
        [t('plan'), billing_plan],
        [t('billingStatus'), t(billing_status)],
        [t('phoneCeiling'), formatNumber(budgets.phone_messages)],
        [t('emailCeiling'), formatNumber(budgets.emails)],
        [
          t('countries'),
          typeof countries === 'string' ? t(countries) : countries.only.map(countryName).join(', '),
        ],
      ]}
    />
  );
}

function TermsForm({ vendor, show, reload }: VendorProps) {
  const { status, billing_plan, billing_status, ceilings, revision } = vendor;
  const form = useForm({
    saved: { status, billing_plan, billing_status, countries: ceilings.countries, ...ceilings.budgets },
    reload,
    async submit({ phone_messages, emails, countries, ...rest }) {
      const body = { ...rest, revision, ceilings: { countries, budgets: { phone_messages, emails } } };
      show(await reply(api.PATCH(VENDOR, { ...vendorAt(vendor), body })));
    },
  });
  const suspended = status === 'SUSPENDED';
  return (
    <Form form={form}>
      <div class="grid">
        <SelectField
          {...form.field('status')}
          label={t('status')}
          disabled={suspended}
          options={suspended ? { SUSPENDED: t('SUSPENDED') } : { TRIAL: t('TRIAL'), ACTIVE: t('ACTIVE') }}
        />
        <TextField {...form.field('billing_plan')} label={t('plan')} required maxLength={40} />
        <SelectField
          {...form.field('billing_status')}
          label={t('billingStatus')}
          options={{ TRIAL: t('TRIAL'), PAID: t('PAID'), OVERDUE: t('OVERDUE'), SUSPENDED: t('SUSPENDED') }}
        />
        <NumberField {...form.field('phone_messages')} label={t('phoneCeiling')} {...CEILING} />
        <NumberField {...form.field('emails')} label={t('emailCeiling')} {...CEILING} />
        <CountriesField {...form.field('countries')} label={t('countries')} />
      </div>
    </Form>
  );
}
