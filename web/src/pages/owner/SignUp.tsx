import { useState } from 'preact/hooks';
import { api, detailOf, reply } from '../../api/client.ts';
import { CodeForm } from '../../console/CodeForm.tsx';
import { EmailField, NewPasswordField, TextField } from '../../console/form/fields.tsx';
import { Form } from '../../console/form/Form.tsx';
import { CountryField, TimeZoneField } from '../../console/form/places.tsx';
import { useForm } from '../../console/form/state.ts';
import { formatNumber, homePlace } from '../../console/format.ts';
import { Heading } from '../../console/layout.tsx';
import { useLoad } from '../../console/load.ts';
import { consoleText } from '../../console/text/index.ts';
import { language } from '../../i18n/language.ts';
import { useText } from '../../i18n/text.ts';
import { openConsole, verifyOwnerCode } from './OwnerSignIn.tsx';
import { usePendingCode } from './pending.ts';
import { ownerText } from './text/index.ts';

const GUIDE = '/setup';

export function SignUp() {
  const t = useText(ownerText);
  const kit = useText(consoleText);
  const code = usePendingCode('sign-up');
  const [typed, setTyped] = useState(() => ({
    business_name: '',
    name: '',
    email: '',
    password: '',
    ...homePlace(),
  }));

  const form = useForm({
    saved: typed,
    async submit(values) {
      const body = { ...values, language: language.get(), session: 'cookie' } as const;
      const outcome = await reply(api.POST('/api/v1/owners/signup', { body }));
      if ('vendor_slug' in outcome) return openConsole(outcome, GUIDE);
      code.await(outcome, { email: values.email });
      setTyped(values);
    },
  });

  function describe(error: unknown) {
    const { code, field } = detailOf(error);
    if (code === 'CONFLICT' && field === 'email') return t('emailTaken');
    return code === 'ROLE_FORBIDDEN' && t('closed');
  }

  if (code.pending) {
    const { otp_id, email } = code.pending;
    const verify = async (otp_code: string) => {
      const owner = await verifyOwnerCode(otp_id, otp_code);
      code.forget();
      await openConsole(owner, GUIDE);
    };
    return (
      <>
        <Heading title={kit('checkEmail')} />
        <CodeForm verify={verify} describe={describe} onBack={code.abandon}>
          {kit('codeSentTo', { email })}
        </CodeForm>
      </>
    );
  }

  return (
    <>
      <Heading title={t('start')} detail={t('startHelp')} />
      <Form form={form} action={t('create')} describe={describe} onDone={() => undefined}>
        <TextField
          {...form.field('business_name')}
          label={t('businessName')}
          autocomplete="organization"
          required
          maxLength={60}
        />
        <TextField {...form.field('name')} label={t('yourName')} autocomplete="name" maxLength={100} />
        <EmailField {...form.field('email')} autocomplete="username" required taken={t('emailTaken')} />
        <NewPasswordField {...form.field('password')} label={kit('password')} required />
        <div class="pair">
          <CountryField {...form.field('country')} />
          <TimeZoneField {...form.field('time_zone')} />
        </div>
        <TrialTerms />
      </Form>
    </>
  );
}

function TrialTerms() {
  const t = useText(ownerText);
  const allowed = useLoad(() => reply(api.GET('/api/v1/platform/trial'))).data?.for_new_members;
  if (!allowed) return null;
  const numbers = { texts: formatNumber(allowed.phone_messages), emails: formatNumber(allowed.emails) };
  return (
    <p class="muted small">
      {t(allowed.emails > 0 ? 'trial' : 'trialTextsOnly', numbers)} {t('trialMore')}
    </p>
  );
}
