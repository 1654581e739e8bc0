import { api, detailOf, reply } from '../../../api/client.ts';
import type { Schemas } from '../../../api/types.ts';
import { CodeForm } from '../../../console/CodeForm.tsx';
import { EmailField } from '../../../console/form/fields.tsx';
import { Form } from '../../../console/form/Form.tsx';
import { useForm } from '../../../console/form/state.ts';
import { Heading } from '../../../console/layout.tsx';
import { consoleText } from '../../../console/text/index.ts';
import { language } from '../../../i18n/language.ts';
import { useText } from '../../../i18n/text.ts';
import { PageLink } from '../../../ui/PageLink.tsx';
import { verifyOwnerCode } from '../OwnerSignIn.tsx';
import { usePendingCode } from '../pending.ts';
import { ownerText } from '../text/index.ts';
import { type Provider, PROVIDER_NAMES } from './providers.tsx';
import { outsideText } from './text/index.ts';

interface Props {
  provider: Provider;
  unlinked: Schemas['OutsideUnlinked'];
  /** Whether a business can sign up. */
  open: boolean;
  onSignedIn: (owner: Schemas['OwnerSignedIn']) => Promise<void>;
}

/** For an account at a provider that no owner has yet: our own code links it, or the visitor has no business. */
export function LinkAccount({ provider, unlinked, open, onSignedIn }: Props) {
  const t = useText(outsideText);
  const owner = useText(ownerText);
  const kit = useText(consoleText);
  const { link_ticket, email, no_business } = unlinked;
  // A code that was sent for one ticket must not be asked for under another.
  const code = usePendingCode(`link:${link_ticket.slice(-12)}`);
  const names = { provider: PROVIDER_NAMES[provider], email: email ?? '' };

  const form = useForm({
    saved: { email: no_business ? '' : names.email },
    async submit({ email }) {
      const body = { link_ticket, email, language: language.get() };
      code.await(await reply(api.POST('/api/v1/owners/outside/link', { body })), { email });
    },
  });

  function describe(error: unknown) {
    const { reason } = detailOf(error);
    return reason === 'outside_expired'
      ? t('expired')
      : reason === 'linked_elsewhere' && t('linkedElsewhere');
  }

  const newcomer = (
    <>
      <p class="muted">
        {t('noBusinessYet')} {!open && owner('closedHelp')}
      </p>
      {open && (
        <PageLink class="button secondary" to="/owner/signup">
          {owner('start')}
        </PageLink>
      )}
    </>
  );

  if (code.pending) {
    const { otp_id } = code.pending;
    const verify = async (otp_code: string) => {
      const signedIn = await verifyOwnerCode(otp_id, otp_code);
      code.forget();
      await onSignedIn(signedIn);
    };
    return (
      <>
        <Heading title={kit('checkEmail')} />
        <CodeForm verify={verify} describe={describe} onBack={code.abandon}>
          {owner('resetSent', { email: code.pending.email })}
        </CodeForm>
        {newcomer}
      </>
    );
  }
  return (
    <>
      <Heading
        title={t(no_business ? 'noBusiness' : 'linkTitle', names)}
        detail={t(no_business ? 'noBusinessHelp' : 'linkHelp', names)}
      />
      <Form form={form} action={owner('sendCode')} describe={describe} onDone={() => undefined}>
        <EmailField {...form.field('email')} autocomplete="username" required />
      </Form>
      {newcomer}
    </>
  );
}
