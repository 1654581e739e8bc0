import type { Vendor } from '../../api/types.ts';
import { useText } from '../../i18n/text.ts';
import { Checkbox } from '../../ui/Checkbox.tsx';
import { CountryPicker } from '../../ui/CountryPicker.tsx';
import { Field } from '../../ui/Field.tsx';
import type { Applicant } from './challenge.ts';
import type { Contact } from './contact.ts';
import type { ErrorAt } from './errors.ts';
import { joinText } from './text/index.ts';

interface Props<Value> {
  value: Value;
  edit: (change: Partial<Value>) => void;
  errorAt: ErrorAt;
}

interface Autofill {
  /** Marks the email as the one that goes with a password. */
  username?: boolean;
  /** Has the browser offer passkeys beside addresses. */
  passkeys?: boolean;
}

export function ContactField({ value, edit, errorAt, username, passkeys }: Props<Contact> & Autofill) {
  const t = useText(joinText);
  const webauthn = passkeys ? ' webauthn' : '';
  return value.by === 'phone' ? (
    <Field
      key="phone"
      label={t('phone')}
      type="tel"
      name="phone"
      autocomplete={`tel${webauthn}`}
      required
      value={value.phone}
      onValue={(phone) => edit({ phone })}
      error={errorAt('phone_e164')}
      before={<CountryPicker value={value.country} onChange={(country) => edit({ country })} />}
    />
  ) : (
    // Not type="email": browsers refuse addresses that the server accepts.
    <Field
      key="email"
      label={t('email')}
      name="email"
      inputMode="email"
      autocomplete={username ? 'username' : `email${webauthn}`}
      autocapitalize="none"
      spellcheck={false}
      required
      value={value.email}
      onValue={(email) => edit({ email })}
      error={errorAt('email')}
    />
  );
}

export function NameField({ value, edit, errorAt }: Props<{ name: string }>) {
  const t = useText(joinText);
  return (
    <Field
      label={t('name')}
      name="name"
      autocomplete="name"
      value={value.name}
      onValue={(name) => edit({ name })}
      error={errorAt('name')}
    />
  );
}

/** What a newcomer may add to their address. */
export function ProfileFields({ vendor, ...field }: Props<Applicant> & { vendor: Vendor }) {
  const t = useText(joinText);
  return (
    <>
      <NameField {...field} />
      <Checkbox
        label={t('consent', { vendor: vendor.trading_name })}
        checked={field.value.consent}
        onChange={(consent) => field.edit({ consent })}
      />
    </>
  );
}
