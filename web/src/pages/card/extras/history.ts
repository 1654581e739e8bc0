// Words for every kind of ledger entry.

import { formatDateTime } from '../../../i18n/format.ts';
import { translator } from '../../../i18n/text.ts';
import type { IconName } from '../../../ui/Icon.tsx';
import type { CardView } from '../last-card.ts';
import { type Entry, joinParts } from './entry-parts.ts';
import { extrasText } from './text/index.ts';

const t = translator(extrasText);

interface HistoryLine {
  at: string;
  icon: IconName;
  title: string;
  notes: string[];
}

export function historyLines(history: Entry[], timeZone: string): HistoryLine[] {
  return joinParts(history).map((entry) => lineFor(entry, timeZone));
}

/** What the latest visit earned, until something else happens. */
export function newsOf({ history }: CardView): string | undefined {
  const [latest] = joinParts(history);
  if (latest?.type !== 'STAMP' || latest.rewards_added.length === 0) return undefined;
  return t('youEarned', { rewards: listed(latest.rewards_added) });
}

function lineFor(entry: Entry, timeZone: string): HistoryLine {
  const { at, identified_by, undoes, rewards_added: added, rewards_removed: removed } = entry;
  const count = Math.abs(entry.stamps);
  const line = (icon: IconName, title: string, ...notes: (string | false | null)[]) => ({
    at,
    icon,
    title,
    notes: notes.filter((note): note is string => Boolean(note)),
  });
  const naming = (words: 'earned' | 'takenBack' | 'yoursAgain', titles: string[]) =>
    titles.length > 0 && t(words, { rewards: listed(titles) });
  const stamps = count > 0 && t('stamps', { count });
  const byHand = identified_by === 'LOOK_UP' && t('withoutPhone');
  const imported = identified_by === 'IMPORT';

  switch (entry.type) {
    case 'STAMP':
      return imported
        ? line('arrow', t('broughtOver'), stamps, naming('earned', added))
        : line('check', t('stamped', { count }), byHand, naming('earned', added));
    case 'REDEEM':
      return line('gift', t('redeemed'), listed(removed), byHand);
    case 'UNDO':
      return line(
        'erase',
        undoes?.type === 'REDEEM'
          ? t('redemptionUndone')
          : t(count ? 'stampsUndone' : 'balanceUndone', { count }),
        undoes && t('undoneFrom', { date: formatDateTime(undoes.at, timeZone) }),
        naming('takenBack', removed),
        naming('yoursAgain', added),
      );
    case 'WELCOME':
      return line('check', t('welcomeGift'), stamps, naming('earned', added));
    case 'REWARD':
      return line('gift', t(imported ? 'broughtOver' : 'birthdayGift'), listed(added));
    case 'BANK':
      return line('gift', t('banked'), listed(added));
    case 'EXPIRE':
      return line('alert', t('expired'), stamps, listed(removed));
    case 'MERGE':
      return line('person', t('merged'), stamps, listed(added));
  }
}

/** "A coffee ×2 · A cookie" */
function listed(titles: string[]): string {
  return [...new Set(titles)]
    .map((title) => {
      const count = titles.filter((other) => other === title).length;
      return count > 1 ? `${title} ×${count}` : title;
    })
    .join(' · ');
}
