import { useState } from 'preact/hooks';
import { useText } from '../../../i18n/text.ts';
import { remembered } from '../../../lib/storage.ts';
import { PageLink } from '../../../ui/PageLink.tsx';
import { extrasText } from './text/index.ts';
import './extras.css';

const declined = remembered<boolean>('member:birthday-declined');

export function BirthdayHint({ reward }: { reward: string }) {
  const t = useText(extrasText);
  const [shown, setShown] = useState(() => !declined.read());

  function decline() {
    declined.write(true);
    setShown(false);
  }

  if (!shown) return null;
  return (
    <section class="panel birthday-hint">
      <p>{t('birthdayHint', { reward })}</p>
      <div>
        <PageLink to="/account">{t('addBirthday')}</PageLink>
        <button class="quiet" onClick={decline}>
          {t('noThanks')}
        </button>
      </div>
    </section>
  );
}
