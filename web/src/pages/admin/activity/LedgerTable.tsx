import { useState } from 'preact/hooks';
import type { Pages } from '../../../console/load.ts';
import { PagedTable } from '../../../console/Table.tsx';
import { consoleText } from '../../../console/text/index.ts';
import { formatDateTime } from '../../../i18n/format.ts';
import { useText } from '../../../i18n/text.ts';
import { PageLink } from '../../../ui/PageLink.tsx';
import type { Member } from '../members/member.ts';
import { useShop } from '../shop.ts';
import { adminText } from '../text/index.ts';
import { canBeUndone, type Entry, firstKeyOf, keyOf, undoneBy } from './entries.ts';
import { EntryText } from './EntryText.tsx';
import { activityText } from './text/index.ts';
import { UndoButton } from './UndoButton.tsx';

interface Props {
  label: string;
  pages: Pages<Entry>;
  /** For one member's entries: takes the record as an undo left it. */
  showMember?: (member: Member) => void;
}

export function LedgerTable({ label, pages, showMember }: Props) {
  const t = useText(activityText);
  const admin = useText(adminText);
  const kit = useText(consoleText);
  const { timeZone, branchName } = useShop();
  const entries = pages.data?.rows ?? [];
  // A filter can hide the entry that an undo adds.
  const [undoneHere, setUndoneHere] = useState<string[]>([]);
  const undone = new Set([...undoneHere, ...undoneBy(entries)]);

  const member = ({ member_erased, member_id, merged_into, member_name }: Entry) =>
    member_erased ? (
      t('erased')
    ) : (
      <PageLink to={`/admin/members/${merged_into ?? member_id}`}>
        <bdi>{member_name ?? admin('noName')}</bdi>
      </PageLink>
    );
  const undo = (entry: Entry) =>
    canBeUndone(entry) &&
    !undone.has(keyOf(entry)) && (
      <UndoButton
        entry={entry}
        stamps={entries.reduce((sum, it) => sum + (firstKeyOf(it) === keyOf(entry) ? it.stamps : 0), 0)}
        onUndone={(record) => {
          setUndoneHere([...undoneHere, keyOf(entry)]);
          showMember?.(record);
          void pages.reload();
        }}
      />
    );

  return (
    <PagedTable
      label={label}
      pages={pages}
      keyOf={keyOf}
      empty={t('noEntries')}
      actions={undo}
      columns={[
        [t('entry'), (entry) => <EntryText entry={entry} isUndone={undone.has(firstKeyOf(entry))} />],
        !showMember && [t('member'), member],
        [t('staff'), ({ staff_name }) => staff_name],
        [admin('branch'), ({ branch_id }) => branchName(branch_id)],
        [kit('when'), ({ at }) => formatDateTime(at, timeZone)],
      ]}
    />
  );
}
