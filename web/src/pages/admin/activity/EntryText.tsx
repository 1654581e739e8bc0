import { Tag } from '../../../console/layout.tsx';
import { formatDateTime } from '../../../i18n/format.ts';
import { useText } from '../../../i18n/text.ts';
import { useShop } from '../shop.ts';
import { type Entry, headlineOf } from './entries.ts';
import { activityText } from './text/index.ts';

/** What happened, how it was made, and what it did to the rewards held. */
export function EntryText({ entry, isUndone }: { entry: Entry; isUndone: boolean }) {
  const t = useText(activityText);
  const { timeZone } = useShop();
  const { stamps, identified_by, flags, redeemed, undoes, reason } = entry;
  const notes = [
    redeemed?.title,
    entry.type === 'STAMP' && entry.continues !== null && t('carriedOver'),
    undoes && t('undoes', { when: formatDateTime(undoes.at, timeZone) }),
    entry.received_at && t('sentLater', { when: formatDateTime(entry.received_at, timeZone) }),
    reason && t('because', { reason }),
    ...entry.rewards_added.map(({ title }) => t('rewardAdded', { title })),
    ...entry.rewards_removed
      .filter(({ reward_id }) => reward_id !== redeemed?.reward_id)
      .map(({ title }) => t('rewardRemoved', { title })),
  ];
  return (
    <div class="entry">
      <p>
        {t(headlineOf(entry), { count: Math.abs(stamps) })}
        {identified_by !== 'ROTATING_CODE' && (
          <Tag tone={identified_by === 'LOOK_UP' ? 'warning' : 'plain'}>{t(`by_${identified_by}`)}</Tag>
        )}
        {isUndone && <Tag tone="bad">{t('undone')}</Tag>}
        {entry.merged_into && <Tag>{t('mergedRecord')}</Tag>}
        {flags.map((flag) => (
          <Tag key={flag} tone="warning">
            {t(`flag_${flag}`)}
          </Tag>
        ))}
      </p>
      {notes.map(
        (note, index) =>
          note && (
            <p key={index} class="cell-note">
              <bdi>{note}</bdi>
            </p>
          ),
      )}
    </div>
  );
}
