import { useEffect, useState } from 'preact/hooks';
import { api, endSession, isSignedOut, reply, vendorPath } from '../../api/client.ts';
import { redirect } from '../../app/router.ts';
import type { PageProps } from '../../app/routes.ts';
import { homeOf } from '../../app/session.ts';
import { commonText } from '../../i18n/common/index.ts';
import { useText } from '../../i18n/text.ts';
import { useAction } from '../../lib/action.ts';
import { useLatest } from '../../lib/latest.ts';
import { forgetMember } from '../../lib/storage.ts';
import { ForDeveloper } from './Mistake.tsx';
import { Step, Waiting } from './parts.tsx';
import { speakAsTheApp } from './requests.ts';
import { connectText } from './text/index.ts';

const isSignedIn = () =>
  reply(api.GET('/api/v1/me')).then(
    () => true,
    (error: unknown) => {
      if (!isSignedOut(error)) throw error;
      return false;
    },
  );

/** The server has ended the session that the app named. Any other is ended only if the member says so. */
export function SignOut({ vendor, query }: PageProps & { query: URLSearchParams }) {
  const t = useText(connectText);
  const common = useText(commonText);
  const { busy, error, run } = useAction();
  const [step, setStep] = useState<'ask' | 'done'>();
  const asked = query.get('post_logout_redirect_uri');

  async function returnToApp(otherwise: () => void) {
    const params = { ...vendorPath.params, query: Object.fromEntries(query) };
    const { address } = await reply(api.GET('/api/v1/vendors/{slug}/openid/way-back', { params }));
    if (address) location.replace(address);
    else otherwise();
  }

  function finish() {
    forgetMember();
    return returnToApp(() => setStep('done'));
  }

  const begin = useLatest(() =>
    run(async () => {
      speakAsTheApp(query.get('ui_locales'));
      if (await isSignedIn()) setStep('ask');
      else await finish();
    }),
  );
  useEffect(begin, [begin]);

  if (!step || error !== undefined) return <Waiting error={error} retry={begin} />;
  if (step === 'done') {
    return (
      <Step vendor={vendor} icon="check" title={t('signedOut')}>
        {asked && <ForDeveloper advice={t('post_logout_redirect_uri')} address={asked} />}
      </Step>
    );
  }
  return (
    <Step vendor={vendor} icon="person" title={t('signOutTitle', { vendor: vendor.trading_name })}>
      <button
        class="button"
        aria-busy={busy}
        onClick={() => run(() => endSession('/api/v1/me/logout').then(finish))}
      >
        {common('signOut')}
      </button>
      <button class="button secondary" onClick={() => run(() => returnToApp(() => redirect(homeOf(vendor))))}>
        {t('staySignedIn')}
      </button>
    </Step>
  );
}
