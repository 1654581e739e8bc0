import { api, reply } from '../../api/client.ts';
import type { Schemas } from '../../api/types.ts';
import { redirect } from '../../app/router.ts';
import { ConfirmButton, DialogButton, DialogForm } from '../../console/Dialog.tsx';
import { NumberField, TextField } from '../../console/form/fields.tsx';
import { useForm } from '../../console/form/state.ts';
import { Panel } from '../../console/layout.tsx';
import { ROOT } from './operator.ts';
import { t } from './text/index.ts';

type Detail = Schemas['PlatformVendorDetail'];

export interface VendorProps {
  vendor: Detail;
  show: (vendor: Detail) => void;
  reload: () => Promise<void>;
}

export function vendorAt({ vendor_id }: Pick<Detail, 'vendor_id'>) {
  return { params: { path: { vendor_id } } };
}

export function VendorActions(props: VendorProps) {
  const { vendor, show } = props;
  const name = vendor.trading_name;
  if (vendor.status === 'SUSPENDED') {
    return (
      <ConfirmButton
        class="button"
        danger={false}
        label={t('reactivate')}
        title={t('reactivateTitle', { name })}
        detail={t('reactivateHelp')}
        act={() =>
          reply(api.POST('/api/v1/platform/vendors/{vendor_id}/reactivate', vendorAt(vendor))).then(show)
        }
      />
    );
  }
  return (
    <>
      <DialogButton label={t('impersonate')} title={t('impersonateTitle', { name })}>
        <Impersonate {...props} />
      </DialogButton>
      <DialogButton label={t('suspend')} title={t('suspendTitle', { name })}>
        <Suspend {...props} />
      </DialogButton>
    </>
  );
}

function Suspend({ vendor, show }: VendorProps) {
  const form = useForm({
    saved: { reason: '' },
    submit: (body) =>
      reply(api.POST('/api/v1/platform/vendors/{vendor_id}/suspend', { ...vendorAt(vendor), body })).then(
        show,
      ),
  });
  return (
    <DialogForm form={form} action={t('suspend')} danger>
      <p>{t('suspendHelp')}</p>
      <TextField {...form.field('reason')} label={t('reason')} hint={t('reasonHint')} maxLength={300} />
    </DialogForm>
  );
}

function Impersonate({ vendor }: VendorProps) {
  const form = useForm({
    saved: { reason: '', minutes: 30 },
    async submit(body) {
      await reply(
        api.POST('/api/v1/platform/vendors/{vendor_id}/impersonate', { ...vendorAt(vendor), body }),
      );
      location.assign(`/v/${vendor.slug}/admin`);
    },
  });
  return (
    <DialogForm form={form} action={t('impersonate')} done="">
      <p>{t('impersonateHelp')}</p>
      <TextField
        {...form.field('reason')}
        label={t('reason')}
        hint={t('reasonHint')}
        required
        maxLength={300}
      />
      <NumberField {...form.field('minutes')} label={t('minutes')} min={1} max={30} />
    </DialogForm>
  );
}

export function DeleteVendor(props: VendorProps) {
  return (
    <Panel
      title={t('deletion')}
      detail={t('deleteHelp')}
      actions={
        <DialogButton
          class="button danger"
          label={t('delete')}
          title={t('deleteTitle', { name: props.vendor.trading_name })}
        >
          <Delete {...props} />
        </DialogButton>
      }
    />
  );
}

function Delete({ vendor }: VendorProps) {
  const form = useForm({
    saved: { slug: '' },
    async submit(query) {
      const params = { ...vendorAt(vendor).params, query };
      await reply(api.DELETE('/api/v1/platform/vendors/{vendor_id}', { params }));
      redirect(ROOT);
    },
  });
  return (
    <DialogForm form={form} action={t('delete')} done={t('deleted')} danger>
      <p>{t('deleteHelp')}</p>
      <TextField {...form.field('slug')} label={t('typeSlug', { slug: vendor.slug })} required verbatim />
    </DialogForm>
  );
}
