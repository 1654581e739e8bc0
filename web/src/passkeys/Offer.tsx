import { useEffect, useState } from 'preact/hooks';
import { useText } from '../i18n/text.ts';
import { useAction } from '../lib/action.ts';
import { remembered } from '../lib/storage.ts';
import { ErrorText } from '../ui/Message.tsx';
import { canHoldPasskey, canUsePasskeys, localhostAddress } from './browser.ts';
import { describePasskeyError } from './errors.ts';
import { keyringOf, worksHere } from './keyring.ts';
import { offerDue } from './offer-due.ts';
import { LocalhostLink } from './SignInButton.tsx';
import { passkeyText } from './text/index.ts';

const AREAS = { member: 'me', owner: 'admin', admin: 'platform' } as const;

type Role = keyof typeof AREAS;

/** It outlasts signing out, so that nobody is asked again on this device. */
const declined = (role: Role) => remembered<boolean>(`passkey-declined:${role}`);

async function isWorthOffering(role: Role) {
  if (!offerDue(role).holds() || declined(role).read()) return false;
  const isPossible = (role === 'member' && Boolean(localhostAddress())) || (await canHoldPasskey());
  return isPossible && !(await keyringOf(AREAS[role]).list()).some(worksHere);
}

/** A part of the page that follows a sign-in, and never a step before it. */
export function Offer({ to: role, class: style }: { to: Role; class: string }) {
  const t = useText(passkeyText);
  const [step, setStep] = useState<'offered' | 'added'>();
  const { busy, error, run } = useAction();
  useEffect(() => {
    isWorthOffering(role).then(
      (is) => is && setStep('offered'),
      () => undefined,
    );
  }, [role]);

  async function add() {
    await keyringOf(AREAS[role]).add();
    offerDue(role).end();
    setStep('added');
  }

  function decline() {
    declined(role).write(true);
    setStep(undefined);
  }

  if (!step) return null;
  return (
    <section class={`passkey-offer ${style}`} aria-label={t('passkey')}>
      <p aria-live="polite">{t(step === 'added' ? 'added' : 'offer')}</p>
      {step === 'offered' && (
        <>
          <ErrorText>{error !== undefined && describePasskeyError(error)}</ErrorText>
          <div>
            {canUsePasskeys() ? (
              <button class="link" aria-busy={busy} onClick={() => run(add)}>
                {t('create')}
              </button>
            ) : (
              <LocalhostLink />
            )}
            <button class="quiet" onClick={decline}>
              {t('decline')}
            </button>
          </div>
        </>
      )}
    </section>
  );
}
