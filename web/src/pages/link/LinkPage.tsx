import { useEffect } from 'preact/hooks';
import { api, detailOf, reply, vendorPath } from '../../api/client.ts';
import type { Schemas } from '../../api/types.ts';
import { redirect } from '../../app/router.ts';
import type { PageProps } from '../../app/routes.ts';
import { signInPage } from '../../app/session.ts';
import { commonText } from '../../i18n/common/index.ts';
import { describeError } from '../../i18n/errors.ts';
import { useText } from '../../i18n/text.ts';
import { useAction } from '../../lib/action.ts';
import { useLatest } from '../../lib/latest.ts';
import { Form } from '../../ui/Form.tsx';
import { Icon } from '../../ui/Icon.tsx';
import { ErrorText, Spinner } from '../../ui/Message.tsx';
import { bindingFor } from '../join/bindings.ts';
import { abandonChallenge, enter, pending, verifyCode } from '../join/challenge.ts';
import { CodeEntry, useCode } from '../join/CodeEntry.tsx';
import { SignInFrame } from '../join/SignInFrame.tsx';
import { joinText } from '../join/text/index.ts';
import { linkText } from './text/index.ts';
import { challengeOf, forgetToken, useLinkToken } from './token.ts';

export default function LinkPage({ vendor }: PageProps) {
  const token = useLinkToken();
  const id = challengeOf(token);
  return (
    <SignInFrame vendor={vendor}>
      {id ? <Redeem key={token} vendor={vendor} token={token} id={id} /> : <DeadLink />}
    </SignInFrame>
  );
}

/** Only the browser that asked redeems a link unprompted, so a mail scanner that renders it spends nothing. */
function Redeem({ vendor, token, id }: PageProps & { token: string; id: string }) {
  const t = useText(linkText);
  const common = useText(commonText);
  const { busy, error, run } = useAction();
  const binding = bindingFor(id)?.secret;

  function finish(signedIn: Schemas['MemberSignedIn']) {
    forgetToken();
    enter(vendor, signedIn);
  }

  const redeem = useLatest(() =>
    run(async () => {
      const body = { link_token: token, link_binding: binding, session: 'cookie' as const };
      finish(await reply(api.POST('/api/v1/vendors/{slug}/members/link/verify', { ...vendorPath, body })));
    }),
  );
  useEffect(() => {
    if (binding) redeem();
  }, [binding, redeem]);

  const { code, reason } = detailOf(error);
  if (reason === 'code_required' || (!binding && vendor.sign_in.link_elsewhere === 'code')) {
    return <CodeInstead id={id} verify={async (typed) => finish(await verifyCode(id, typed))} />;
  }
  if (code === 'OTP_INVALID') return <DeadLink id={id} />;
  if (binding && error === undefined) {
    return (
      <section class="panel code-step centered">
        <Spinner />
        <h2>{t('signingIn')}</h2>
      </section>
    );
  }
  return (
    <Form class="code-step" onSubmit={redeem}>
      <span class="badge">
        <Icon name="person" />
      </span>
      <h2>{t('tapTitle', { vendor: vendor.trading_name })}</h2>
      <p class="muted">{t('tapHelp')}</p>
      <ErrorText>{error !== undefined && describeError(error)}</ErrorText>
      <button class="button" aria-busy={busy}>
        {error === undefined ? t(busy ? 'signingIn' : 'signIn') : common('tryAgain')}
      </button>
    </Form>
  );
}

function CodeInstead({ id, verify }: { id: string; verify: (code: string) => Promise<void> }) {
  const t = useText(linkText);
  const join = useText(joinText);
  const action = useAction();
  const entry = useCode(action, verify);
  return (
    <Form class="code-step" onSubmit={entry.submit}>
      <h2>{join('codeTitle')}</h2>
      <p id="code-destination" class="muted">
        {t('codeHelp')}
      </p>
      <CodeEntry entry={entry} error={action.error} />
      <div class="step-actions">
        <button type="button" class="link" onClick={() => askAgain(id)}>
          {t('newLink')}
        </button>
      </div>
    </Form>
  );
}

function DeadLink({ id }: { id?: string }) {
  const t = useText(linkText);
  return (
    <Form class="code-step" onSubmit={() => askAgain(id)}>
      <span class="badge">
        <Icon name="alert" />
      </span>
      <h2>{t('deadTitle')}</h2>
      <p class="muted" role="alert">
        {t('deadHelp')}
      </p>
      <button class="button">{t('newLink')}</button>
    </Form>
  );
}

/** A newer sign-in that this browser is waiting on is left standing. */
function askAgain(id: string | undefined) {
  forgetToken();
  if (pending.read()?.sent.id === id) abandonChallenge();
  redirect(signInPage(id && bindingFor(id)?.next));
}
