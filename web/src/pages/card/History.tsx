import { useState } from 'preact/hooks';
import type { CardReply } from '../../api/types.ts';
import { formatDateTime } from '../../i18n/format.ts';
import { useText } from '../../i18n/text.ts';
import { Icon } from '../../ui/Icon.tsx';
import { cardText } from './text/index.ts';

const SHOWN_AT_FIRST = 4;

export function History({ entries, timeZone }: { entries: CardReply['history']; timeZone: string }) {
  const t = useText(cardText);
  const [limit, setLimit] = useState(SHOWN_AT_FIRST);
  return (
    <section class="panel">
      <h2>{t('history')}</h2>
      {entries.length === 0 ? (
        <p class="muted">{t('noHistory')}</p>
      ) : (
        <ol class="history">
          {entries.slice(0, limit).map(({ type, at, stamps }, index) => (
            <li key={index}>
              <span class="badge">
                <Icon name={type === 'REDEEM' ? 'gift' : 'check'} />
              </span>
              {t(type === 'REDEEM' ? 'redeemed' : 'stamped', { count: stamps })}
              <time class="muted small" dateTime={at}>
                {formatDateTime(at, timeZone)}
              </time>
            </li>
          ))}
        </ol>
      )}
      {entries.length > limit && (
        <button class="link" onClick={() => setLimit(Infinity)}>
          {t('showMore')}
        </button>
      )}
    </section>
  );
}
