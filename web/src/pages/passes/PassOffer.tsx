import { useText } from '../../i18n/text.ts';
import { AddPass } from './AddPass.tsx';
import { type PassKind, useOwnPasses } from './passes.ts';
import { passesText } from './text/index.ts';

interface Props {
  kind: PassKind;
  onAnswer: () => void;
  onHomeScreen: () => void;
}

/** The card page's one offer, on a phone whose wallet the vendor has passes for. */
export function PassOffer({ kind, onAnswer, onHomeScreen }: Props) {
  const t = useText(passesText);
  const { own } = useOwnPasses();
  if (!own || own.passes.some((pass) => pass.kind === kind)) return null;
  return (
    <section class="panel home-screen-offer" aria-labelledby="pass-offer">
      <h2 id="pass-offer">{t('offer')}</h2>
      <p class="muted">{t('offerHelp')}</p>
      {own.test_certificate && kind === 'APPLE' && <p class="muted small">{t('testCertificate')}</p>}
      <AddPass kind={kind} class="button" onMade={onAnswer} />
      <button class="button secondary" onClick={onHomeScreen}>
        {t('homeScreen')}
      </button>
      <button class="quiet" onClick={onAnswer}>
        {t('decline')}
      </button>
    </section>
  );
}
