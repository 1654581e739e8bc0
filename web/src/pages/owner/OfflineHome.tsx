import { useEffect } from 'preact/hooks';
import { commonText } from '../../i18n/common/index.ts';
import { useText } from '../../i18n/text.ts';

import { YourCards } from './YourCards.tsx';

/** `/` while the server cannot be reached. The cards that this browser holds still open. */
export default function OfflineHome() {
  const t = useText(commonText);
  const title = t('offline');
  useEffect(() => {
    document.title ||= title;
  }, [title]);
  return (
    <main class="page">
      <h1>{title}</h1>
      <p class="muted">{t('noConnection')}</p>
      <YourCards />
      <button class="button secondary" onClick={() => location.reload()}>
        {t('tryAgain')}
      </button>
    </main>
  );
}
