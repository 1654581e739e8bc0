import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import { detailOf } from '../../api/client.ts';
import type { Schemas } from '../../api/types.ts';
import { redirect } from '../../app/router.ts';
import type { PageProps } from '../../app/routes.ts';
import { signInAndReturn, signInPage } from '../../app/session.ts';
import { useText } from '../../i18n/text.ts';
import { useAction } from '../../lib/action.ts';
import { useLatest } from '../../lib/latest.ts';
import { useVisible } from '../../lib/page-state.ts';
import { CardOnly } from '../card-only/CardOnly.tsx';
import { Step, Waiting } from './parts.tsx';
import { advance, begunHere, noteArrival } from './requests.ts';
import { connectText } from './text/index.ts';

/** The session stays as it is until the new sign-in replaces it. */
function signInAgain() {
  redirect(`${signInPage(location.pathname + location.search)}&again`);
}

/** Leads to the sign-in pages if need be, and from them back to the app. */
export function Handover({ vendor, id }: PageProps & { id: string }) {
  const t = useText(connectText);
  const { busy, error, run } = useAction();
  const [progress, setProgress] = useState<Schemas['HandoverProgress']>();

  const act = useLatest((action?: Schemas['HandoverAction']) =>
    run(async () => {
      const answer = await advance(id, action ?? (begunHere(id) ? 'proceed' : 'look'));
      if (answer.next.step === 'sign_in') signInAndReturn();
      else if (answer.next.step === 'sign_in_again') signInAgain();
      else setProgress(answer);
    }),
  );
  const retry = () => act();

  useLayoutEffect(() => noteArrival(vendor, id), [vendor, id]);
  // A link opens a second tab. The one that the member is looking at should be the one that reaches the app.
  const isDue = useVisible() && !progress;
  useEffect(() => {
    if (isDue) act();
  }, [isDue, act]);

  const { code } = detailOf(error);
  if (code === 'NOT_FOUND' || code === 'VALIDATION_FAILED') {
    return (
      <Step vendor={vendor} icon="alert" title={t('overTitle')}>
        <p class="muted">{t('overHelp')}</p>
        <OpenApp {...begunHere(id)} />
      </Step>
    );
  }
  if (!progress || error !== undefined) return <Waiting error={error} retry={retry} />;

  const { app_name: app, app_site, next } = progress;
  switch (next.step) {
    case 'second_proof':
      return <CardOnly vendor={vendor} retry={retry} />;
    case 'wait':
      return (
        <Step vendor={vendor} icon="arrow" title={t('elsewhereTitle', { app })}>
          <p class="muted">{t('elsewhereHelp')}</p>
          <OpenApp name={app} site={app_site} />
        </Step>
      );
    case 'confirm':
      return (
        <Step vendor={vendor} icon="person" title={t('signInTo', { app })}>
          <p class="muted">
            {t('signedInAs')} <strong dir="ltr">{next.account}</strong>
          </p>
          <button class="button" aria-busy={busy} onClick={() => act('confirm')}>
            {t('continue')}
          </button>
          <div class="step-actions">
            <button class="link" onClick={signInAgain}>
              {t('otherAccount')}
            </button>
            <button class="link" onClick={() => act('cancel')}>
              {t('cancel')}
            </button>
          </div>
        </Step>
      );
    default:
      return <Waiting error={undefined} retry={retry} />;
  }
}

function OpenApp({ name, site }: { name?: string; site?: string | null }) {
  const t = useText(connectText);
  if (!name || !site) return null;
  return (
    <a class="button" href={site}>
      {t('open', { app: name })}
    </a>
  );
}
