import { useEffect, useState } from 'preact/hooks';
import { api, reply } from '../../../api/client.ts';
import { useText } from '../../../i18n/text.ts';
import { remembered } from '../../../lib/storage.ts';
import { PageLink } from '../../../ui/PageLink.tsx';
import { extrasText } from './text/index.ts';
import './extras.css';

/** The member has given a birthday, or declined to. Removing it later does not bring the hint back. */
const answered = remembered<boolean>('member:birthday-answered');

export function BirthdayHint({ reward }: { reward: string }) {
  const t = useText(extrasText);
  const [shown, setShown] = useState(false);

  useEffect(() => {
    if (answered.read()) return;
    const left = new AbortController();
    reply(api.GET('/api/v1/me', { signal: left.signal })).then(
      ({ member }) => (member.birthday ? answered.write(true) : setShown(true)),
      // Without an answer, saying nothing is better than asking twice.
      () => undefined,
    );
    return () => left.abort();
  }, []);

  function decline() {
    answered.write(true);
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
