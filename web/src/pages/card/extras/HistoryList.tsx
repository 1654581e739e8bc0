import { useState } from 'preact/hooks';
import { formatDateTime } from '../../../i18n/format.ts';
import { useText } from '../../../i18n/text.ts';
import { Icon } from '../../../ui/Icon.tsx';
import type { Entry } from './entry-parts.ts';
import { historyLines } from './history.ts';
import { extrasText } from './text/index.ts';
import './extras.css';

const SHOWN_AT_FIRST = 4;

export function HistoryList({ entries, timeZone }: { entries: Entry[]; timeZone: string }) {
  const t = useText(extrasText);
  const [limit, setLimit] = useState(SHOWN_AT_FIRST);
  const lines = historyLines(entries, timeZone);
  return (
    <>
      <ol class="history">
        {lines.slice(0, limit).map(({ at, icon, title, notes }, index) => (
          <li key={index}>
            <span class="badge">
              <Icon name={icon} />
            </span>
            {title}
            <time class="muted small" dateTime={at}>
              {formatDateTime(at, timeZone)}
            </time>
            {notes.map((note) => (
              <p key={note} class="muted small">
                {note}
              </p>
            ))}
          </li>
        ))}
      </ol>
      {lines.length > limit && (
        <button class="link" onClick={() => setLimit(Infinity)}>
          {t('showMore')}
        </button>
      )}
    </>
  );
}
