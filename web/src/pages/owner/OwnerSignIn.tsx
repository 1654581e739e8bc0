import { useState } from 'preact/hooks';
import { api, isSignedOut, reply } from '../../api/client.ts';
import type { Schemas } from '../../api/types.ts';
import { CodeForm } from '../../console/CodeForm.tsx';
import { EmailField, TextField } from '../../console/form/fields.tsx';
import { Form } from '../../console/form/Form.tsx';
import { useForm } from '../../console/form/state.ts';
import { Heading } from '../../console/layout.tsx';
import { usePlatform } from '../../console/platform-brand.tsx';
import { consoleText } from '../../console/text/index.ts';
import { language } from '../../i18n/language.ts';
import { useText } from '../../i18n/text.ts';
import { offerDue } from '../../passkeys/offer-due.ts';
import { SignInButton } from '../../passkeys/SignInButton.tsx';
import { ProviderButtons } from './outside/providers.tsx';
import { linkAskedFor, usePendingCode } from './pending.ts';
import { ownerText } from './text/index.ts';

type SignedIn = Schemas['OwnerSignedIn'];
type Way = 'password' | 'code' | 'reset';

const session = 'cookie';

/** Loads the owner's console. It never settles, so that the form stays busy until the page goes. */
export function openConsole({ vendor_slug }: SignedIn, page = ''): Promise<void> {
  location.replace(`/v/${vendor_slug}/admin${page}`);
  return new Promise(() => undefined);
}

export function verifyOwnerCode(otp_id: string, otp_code: string) {
  return reply(api.POST('/api/v1/owners/otp/verify', { body: { otp_id, otp_code, session } }));
}

/** Has the owner's console offer a passkey. On a shop's own domain, that console is this page. */
export function offerPasskey({ vendor_slug }: SignedIn) {
  offerDue('owner', location.pathname.startsWith('/admin') ? undefined : vendor_slug).begin();
}

export function OwnerSignIn({ onSignedIn }: { onSignedIn: (owner: SignedIn) => Promise<void> }) {
  const t = useText(ownerText);
  const kit = useText(consoleText);
  const code = usePendingCode('sign-in');
  const platform = usePlatform().data?.name ?? '';
  const [way, setWay] = useState<Way>('password');
  const [email, setEmail] = useState(code.pending?.email ?? '');

  const form = useForm({
    saved: { email, password: '' },
    async submit({ email, password }) {
      if (way === 'password') {
        const body = { email, password, session } as const;
        return onSignedIn(await reply(api.POST('/api/v1/owners/password/login', { body })));
      }
      const reset = way === 'reset';
      const path = reset ? '/api/v1/owners/password/reset/request' : '/api/v1/owners/otp/request';
      const sent = await reply(api.POST(path, { body: { email, language: language.get() } }));
      code.await(sent, { email, reset });
      if (!reset) linkAskedFor.write(sent.otp_id);
      setEmail(email);
    },
  });

  if (code.pending) {
    const { otp_id, reset } = code.pending;
    const verify = async (otp_code: string, password: string) => {
      const body = { otp_id, otp_code, password, session } as const;
      const owner = await (reset
        ? reply(api.POST('/api/v1/owners/password/reset/confirm', { body }))
        : verifyOwnerCode(otp_id, otp_code));
      code.forget();
      linkAskedFor.clear();
      offerPasskey(owner);
      await onSignedIn(owner);
    };
    return (
      <>
        <Heading title={kit('checkEmail')} />
        <CodeForm withPassword={reset} verify={verify} onBack={code.abandon}>
          {t(reset ? 'resetSent' : 'codeSent', { email: code.pending.email })}
        </CodeForm>
      </>
    );
  }

  const others: Way[] = way === 'password' ? ['code', 'reset'] : ['password'];
  return (
    <>
      <Heading title={way === 'reset' ? t('resetTitle') : t('ownerSignIn')} />
      <Form
        form={form}
        action={way === 'password' ? kit('signIn') : t('sendCode')}
        onDone={() => undefined}
        describe={(error) => isSignedOut(error) && kit('wrongPassword')}
      >
        <EmailField {...form.field('email')} autocomplete="username webauthn" required />
        {way === 'password' && (
          <TextField
            {...form.field('password')}
            label={kit('password')}
            type="password"
            autocomplete="current-password"
            required
          />
        )}
      </Form>
      <div class="footer">
        {others.map((other) => (
          <button key={other} class="link" onClick={() => setWay(other)}>
            {t(`use_${other}`)}
          </button>
        ))}
      </div>
      <SignInButton
        class="button secondary"
        place={`${platform} · …`}
        challenge={() => reply(api.GET('/api/v1/owners/passkey/challenge'))}
        enter={(credential) =>
          reply(api.POST('/api/v1/owners/passkey/verify', { body: { credential, session } })).then(onSignedIn)
        }
      />
      <ProviderButtons />
    </>
  );
}
