import type { Schemas } from '../../../api/types.ts';

export type Entry = Schemas['HistoryEntry'];

/** Stamps that span cards take a ledger entry for each card. To the member they are one event. */
export function joinParts(history: Entry[]): Entry[] {
  const events: Entry[] = [];
  for (const entry of history) {
    const later = events.at(-1);
    const isPart =
      later?.at === entry.at &&
      later.type === entry.type &&
      later.identified_by === entry.identified_by &&
      later.undoes?.sequence === entry.undoes?.sequence &&
      ['STAMP', 'UNDO', 'MERGE'].includes(entry.type);
    if (!isPart) events.push(entry);
    else {
      events[events.length - 1] = {
        ...entry,
        stamps: entry.stamps + later.stamps,
        rewards_added: [...entry.rewards_added, ...later.rewards_added],
        rewards_removed: [...entry.rewards_removed, ...later.rewards_removed],
      };
    }
  }
  return events;
}
