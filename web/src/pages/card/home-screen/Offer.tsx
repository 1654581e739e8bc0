import { useState } from 'preact/hooks';
import { installPrompt, offerAnswered } from '../../../app/install.ts';
import { useText } from '../../../i18n/text.ts';
import type { PassKind } from '../../passes/passes.ts';
import { PassOffer } from '../../passes/PassOffer.tsx';
import type { Phone } from '../HomeScreen.tsx';
import { homeScreenText } from './text/index.ts';

const WALLET_OF = { ios: 'APPLE', android: 'GOOGLE' } as const;

/** The phone's wallet, if it is among `wallets`. For the home screen, a button where the browser installs with a tap, and otherwise the way through its menus. */
export function Offer({ phone, wallets }: { phone: Phone; wallets?: PassKind[] | null }) {
  const t = useText(homeScreenText);
  const prompt = installPrompt.use();
  const [answered, setAnswered] = useState(false);
  const [wantsHomeScreen, setWantsHomeScreen] = useState(false);

  function answer() {
    offerAnswered.write(true);
    setAnswered(true);
  }

  if (answered) return null;
  if (wallets?.includes(WALLET_OF[phone]) && !wantsHomeScreen)
    return (
      <PassOffer kind={WALLET_OF[phone]} onAnswer={answer} onHomeScreen={() => setWantsHomeScreen(true)} />
    );
  return (
    <section class="panel home-screen-offer" aria-labelledby="home-screen-offer">
      <h2 id="home-screen-offer">{t('title')}</h2>
      <p class="muted">{t(prompt ? 'oneTap' : phone)}</p>
      {prompt && (
        <button class="button" onClick={() => void prompt.prompt().then(answer, answer)}>
          {t('add')}
        </button>
      )}
      <button class="quiet" onClick={answer}>
        {t(prompt ? 'decline' : 'understood')}
      </button>
    </section>
  );
}
