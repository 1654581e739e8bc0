import { useState } from 'preact/hooks';
import { api, ApiError, detailOf, endSession, isSignedOut, reply, vendorPath } from '../../api/client.ts';
import type { Branding, Vendor } from '../../api/types.ts';
import { BrandLogo } from '../../brand/BrandHeader.tsx';
import { Entrance } from '../../console/Entrance.tsx';
import { TextField } from '../../console/form/fields.tsx';
import { Form } from '../../console/form/Form.tsx';
import { useForm } from '../../console/form/state.ts';
import { Heading } from '../../console/layout.tsx';
import { consoleText } from '../../console/text/index.ts';
import { useText } from '../../i18n/text.ts';
import { digitsOf } from '../../lib/digits.ts';
import { Footer } from '../../ui/Footer.tsx';
import { openConsole, OwnerSignIn } from '../owner/OwnerSignIn.tsx';
import { adminText } from './text/index.ts';

interface Props {
  vendor: Vendor;
  /** A session was open in this tab, and the server ended it. */
  ended: boolean;
  onSignedIn: () => Promise<void>;
}

export function SignIn({ vendor, ended, onSignedIn }: Props) {
  const t = useText(adminText);
  const kit = useText(consoleText);
  const [byPin, setByPin] = useState(false);
  return (
    <Entrance brand={<ShopBrand name={vendor.trading_name} branding={vendor.branding} />} footer={<Footer />}>
      {ended && <p class="notice warning">{kit('sessionEnded')}</p>}
      {byPin ? (
        <PinForm onSignedIn={onSignedIn} />
      ) : (
        <OwnerSignIn
          onSignedIn={(owner) =>
            owner.vendor_slug === vendor.vendor_slug ? onSignedIn() : openConsole(owner)
          }
        />
      )}
      <button class="button secondary" onClick={() => setByPin(!byPin)}>
        {t(byPin ? 'asOwner' : 'byPin')}
      </button>
    </Entrance>
  );
}

function PinForm({ onSignedIn }: Pick<Props, 'onSignedIn'>) {
  const t = useText(adminText);
  const kit = useText(consoleText);
  const form = useForm({
    saved: { pin: '' },
    async submit({ pin }) {
      const { staff } = await reply(
        api.POST('/api/v1/vendors/{slug}/staff/login', {
          ...vendorPath,
          body: { pin: digitsOf(pin), session: 'cookie' },
        }),
      );
      if (staff.role === 'ADMIN') return onSignedIn();
      await endSession('/api/v1/staff/logout');
      throw new ApiError(403, { code: 'ROLE_FORBIDDEN' });
    },
  });

  function describe(error: unknown) {
    const { code } = detailOf(error);
    if (isSignedOut(error) || code === 'STAFF_DISABLED') return t('wrongPin');
    return code === 'ROLE_FORBIDDEN' && t('stamperPin');
  }

  return (
    <>
      <Heading title={kit('signIn')} detail={t('pinHelp')} />
      <Form form={form} action={kit('signIn')} describe={describe} onDone={() => undefined}>
        <TextField
          {...form.field('pin')}
          label={t('pin')}
          type="password"
          inputMode="numeric"
          required
          invalid={t('wrongPin')}
        />
      </Form>
    </>
  );
}

export function ShopBrand({ name, branding }: { name: string; branding: Branding }) {
  return (
    <>
      <BrandLogo name={name} branding={branding} />
      <bdi>{name}</bdi>
    </>
  );
}
