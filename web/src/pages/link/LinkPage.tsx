import { useEffect } from 'preact/hooks';
import { api, detailOf, reply, vendorPath } from '../../api/client.ts';
import type { Schemas, Vendor } from '../../api/types.ts';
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
import { bindingFor, latestBinding } from '../join/bindings.ts';
import { abandonChallenge, enter, pending, verifyCode } from '../join/challenge.ts';
import { CodeEntry, useCode } from '../join/CodeEntry.tsx';
import { SignInFrame } from '../join/SignInFrame.tsx';
import { joinText } from '../join/text/index.ts';
import { linkText } from './text/index.ts';
import { forgetToken, useLinkToken } from './token.ts';

export default function LinkPage({ vendor }: PageProps) {
  // Without an id in the link, only the browser that asked knows which code is meant.
  const { token, id = latestBinding()?.id } = useLinkToken();
  return (
    <SignInFrame vendor={vendor}>
      {id && token ? (
        <Redeem key={token} vendor={vendor} token={token} id={id} />
      ) : id ? (
        <CodeInstead key={id} vendor={vendor} id={id} help="damagedHelp" />
      ) : (
        <DeadLink help="lostHelp" />
      )}
    </SignInFrame>
  );
}

function finish(vendor: Vendor, signedIn: Schemas['MemberSignedIn']) {
  forgetToken();
  enter(vendor, signedIn);
}

/** Only the browser that asked redeems a link unprompted, so a mail scanner that renders it spends nothing. */
function Redeem({ vendor, token, id }: PageProps & { token: string; id: string }) {
  const t = useText(linkText);
  const common = useText(commonText);
  const { busy, error, run } = useAction();
  const binding = bindingFor(id)?.secret;

  const redeem = useLatest(() =>
    run(async () => {
      const body = { link_token: token, link_binding: binding, session: 'cookie' as const };
      finish(
        vendor,
        await reply(api.POST('/api/v1/vendors/{slug}/members/link/verify', { ...vendorPath, body })),
      );
    }),
  );
  useEffect(() => {
    if (binding) redeem();
  }, [binding, redeem]);

  const { code, reason } = detailOf(error);
  if (reason === 'code_required' || (!binding && vendor.sign_in.link_elsewhere === 'code')) {
    return <CodeInstead vendor={vendor} id={id} help="codeHelp" />;
  }
  // The sign-in is still open, so the link was altered on its way.
  if (reason === 'invalid_code') return <CodeInstead vendor={vendor} id={id} help="damagedHelp" />;
  if (code === 'OTP_INVALID') return <DeadLink id={id} help="deadHelp" />;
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

function CodeInstead({ vendor, id, help }: PageProps & { id: string; help: 'codeHelp' | 'damagedHelp' }) {
  const t = useText(linkText);
  const join = useText(joinText);
  const action = useAction();
  const entry = useCode(action, async (typed) => finish(vendor, await verifyCode(id, typed)));
  return (
    <Form class="code-step" onSubmit={entry.submit}>
      <h2>{join('codeTitle')}</h2>
      <p id="code-destination" class="muted">
        {t(help)}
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

function DeadLink({ id, help }: { id?: string; help: 'deadHelp' | 'lostHelp' }) {
  const t = useText(linkText);
  return (
    <Form class="code-step" onSubmit={() => askAgain(id)}>
      <span class="badge">
        <Icon name="alert" />
      </span>
      <h2>{t('deadTitle')}</h2>
      <p class="muted" role="alert">
        {t(help)}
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
