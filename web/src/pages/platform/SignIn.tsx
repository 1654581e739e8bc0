import { useState } from 'preact/hooks';
import { api, isSignedOut, reply } from '../../api/client.ts';
import { CodeForm } from '../../console/CodeForm.tsx';
import { EmailField, NewPasswordField, TextField } from '../../console/form/fields.tsx';
import { Form } from '../../console/form/Form.tsx';
import { useForm } from '../../console/form/state.ts';
import { Heading } from '../../console/layout.tsx';
import { consoleText } from '../../console/text/index.ts';
import { useText } from '../../i18n/text.ts';
import { offerDue } from '../../passkeys/offer-due.ts';
import { SignInButton } from '../../passkeys/SignInButton.tsx';
import { usePendingCode } from '../owner/pending.ts';
import { t } from './text/index.ts';

interface Props {
  /** The platform's. */
  name?: string;
  ended: boolean;
  onSignedIn: () => Promise<void>;
}

export function SignIn({ name = '', ended, onSignedIn }: Props) {
  const kit = useText(consoleText);
  const code = usePendingCode('platform');
  const [email, setEmail] = useState('');
  const form = useForm({
    saved: { email, password: '', new_password: '' },
    async submit({ new_password, ...rest }) {
      const body = { ...rest, new_password: new_password || undefined };
      code.await(await reply(api.POST('/api/v1/platform/login', { body })), { email: rest.email });
      setEmail(rest.email);
    },
  });

  if (code.pending) {
    const { otp_id } = code.pending;
    const verify = async (otp_code: string) => {
      await reply(
        api.POST('/api/v1/platform/login/verify', { body: { otp_id, otp_code, session: 'cookie' } }),
      );
      code.forget();
      offerDue('admin').begin();
      await onSignedIn();
    };
    return (
      <>
        <Heading title={kit('checkEmail')} />
        <CodeForm verify={verify} onBack={code.abandon}>
          {kit('codeSentTo', { email: code.pending.email })}
        </CodeForm>
      </>
    );
  }

  return (
    <>
      {ended && <p class="notice warning">{kit('sessionEnded')}</p>}
      <Heading title={t('console')} detail={t('consoleHelp')} />
      <Form
        form={form}
        action={kit('signIn')}
        onDone={() => undefined}
        describe={(error) => isSignedOut(error) && kit('wrongPassword')}
      >
        <EmailField {...form.field('email')} autocomplete="username webauthn" required />
        <TextField
          {...form.field('password')}
          label={kit('password')}
          type="password"
          autocomplete="current-password"
          required
        />
        <details class="fold">
          <summary>{t('changePassword')}</summary>
          <NewPasswordField {...form.field('new_password')} label={kit('newPassword')} />
        </details>
      </Form>
      <SignInButton
        class="button secondary"
        place={`${name} admin`}
        challenge={() => reply(api.GET('/api/v1/platform/passkey/challenge'))}
        enter={async (credential) => {
          await reply(
            api.POST('/api/v1/platform/passkey/verify', { body: { credential, session: 'cookie' } }),
          );
          await onSignedIn();
        }}
      />
    </>
  );
}
