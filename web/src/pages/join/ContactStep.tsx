import { useState } from 'preact/hooks';
import { detailOf } from '../../api/client.ts';
import type { Vendor } from '../../api/types.ts';
import { useText } from '../../i18n/text.ts';
import { useAction } from '../../lib/action.ts';
import { CountryPicker } from '../../ui/CountryPicker.tsx';
import { Field } from '../../ui/Field.tsx';
import { ErrorText } from '../../ui/Message.tsx';
import { type Applicant, type Challenge, requestCode } from './challenge.ts';
import { describeSignInError } from './errors.ts';
import { joinText } from './text/index.ts';

interface Props {
  vendor: Vendor;
  /** What was typed before, when the visitor comes back to correct it. */
  draft: Applicant | undefined;
  onSent: (challenge: Challenge) => void;
}

export function ContactStep({ vendor, draft, onSent }: Props) {
  const t = useText(joinText);
  const ways = vendor.sign_in.channels.map((channel) => (channel === 'email' ? 'email' : 'phone'));
  const [applicant, setApplicant] = useState<Applicant>(
    draft ?? {
      by: ways[0] ?? 'phone',
      country: vendor.country,
      phone: '',
      email: '',
      name: '',
      consent: false,
    },
  );
  const edit = (change: Partial<Applicant>) => setApplicant((before) => ({ ...before, ...change }));
  const otherWay = ways.find((way) => way !== applicant.by);

  const { busy, error, run } = useAction();
  const { field } = detailOf(error);
  const errorAt = (name: string) => field === name && describeSignInError(error);
  const belongsToField = ['phone_e164', 'email', 'name'].includes(field ?? '');

  return (
    <form
      class="panel"
      onSubmit={(event) => {
        event.preventDefault();
        run(async () => onSent(await requestCode(applicant)));
      }}
    >
      <div class="join-heading">
        <h2>{t(vendor.program ? 'joinTitle' : 'signInTitle')}</h2>
        {otherWay && (
          <button type="button" class="link" onClick={() => edit({ by: otherWay })}>
            {t(otherWay === 'email' ? 'useEmail' : 'usePhone')}
          </button>
        )}
      </div>
      {applicant.by === 'phone' ? (
        <Field
          key="phone"
          label={t('phone')}
          type="tel"
          autocomplete="tel"
          required
          value={applicant.phone}
          onValue={(phone) => edit({ phone })}
          error={errorAt('phone_e164')}
          before={<CountryPicker value={applicant.country} onChange={(country) => edit({ country })} />}
        />
      ) : (
        // Not type="email": browsers refuse addresses that the server accepts.
        <Field
          key="email"
          label={t('email')}
          inputMode="email"
          autocomplete="email"
          autocapitalize="none"
          spellcheck={false}
          required
          value={applicant.email}
          onValue={(email) => edit({ email })}
          error={errorAt('email')}
        />
      )}
      <Field
        label={t('name')}
        autocomplete="name"
        value={applicant.name}
        onValue={(name) => edit({ name })}
        error={errorAt('name')}
      />
      <label class="checkbox">
        <input
          type="checkbox"
          checked={applicant.consent}
          onChange={(event) => edit({ consent: event.currentTarget.checked })}
        />
        {t('consent', { vendor: vendor.trading_name })}
      </label>
      <ErrorText>{error !== undefined && !belongsToField && describeSignInError(error)}</ErrorText>
      <button class="button" aria-busy={busy}>
        {t(busy ? 'sending' : 'sendCode')}
      </button>
    </form>
  );
}
