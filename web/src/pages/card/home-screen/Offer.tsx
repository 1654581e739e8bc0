import { useState } from 'preact/hooks';
import { installPrompt, offerAnswered } from '../../../app/install.ts';
import { useText } from '../../../i18n/text.ts';
import type { Phone } from '../HomeScreen.tsx';
import { homeScreenText } from './text/index.ts';

/** A button where the browser installs with a tap, and otherwise the way through its menus. */
export function Offer({ phone }: { phone: Phone }) {
  const t = useText(homeScreenText);
  const prompt = installPrompt.use();
  const [answered, setAnswered] = useState(false);

  function answer() {
    offerAnswered.write(true);
    setAnswered(true);
  }

  if (answered) return null;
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
