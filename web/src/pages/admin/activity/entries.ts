// What a ledger entry means, apart from how it is shown.

import type { Schemas } from '../../../api/types.ts';

export type Entry = Schemas['LedgerRecord'];

export const keyOf = ({ member_id, sequence }: Pick<Entry, 'member_id' | 'sequence'>) =>
  `${member_id}/${sequence}`;

/** The key of the text that says what happened. Its `count` is the stamps, without their sign. */
export function headlineOf({ type, stamps, identified_by, undoes, rewards_added }: Entry) {
  switch (type) {
    case 'STAMP':
      return identified_by === 'IMPORT' ? 'openingBalance' : 'stamped';
    case 'REDEEM':
      return 'redeemed';
    case 'UNDO':
      if (undoes?.identified_by === 'IMPORT' && stamps === 0) return 'balanceUndone';
      return undoes?.type === 'REDEEM' ? 'redemptionUndone' : 'stampsUndone';
    case 'WELCOME':
      return 'welcomed';
    case 'REWARD':
      return rewards_added.some(({ kind }) => kind === 'BIRTHDAY') ? 'birthdayReward' : 'rewardGiven';
    case 'BANK':
      return 'banked';
    case 'EXPIRE':
      return stamps < 0 ? 'stampsExpired' : 'rewardExpired';
    case 'MERGE':
      return stamps === 0 ? 'merged' : stamps > 0 ? 'mergedIn' : 'mergedOut';
  }
}

/** The keys of the entries that these undo. */
export function undoneBy(entries: Entry[]): string[] {
  return entries.flatMap(({ member_id, undoes }) => (undoes ? keyOf({ member_id, ...undoes }) : []));
}

/** Stamps that span cards are undone together, by their first entry. */
export function firstKeyOf({ member_id, sequence, continues }: Entry): string {
  return keyOf({ member_id, sequence: continues ?? sequence });
}

export function canBeUndone({ type, identified_by, continues, merged_into, member_erased }: Entry): boolean {
  const isAction = type === 'STAMP' || type === 'REDEEM' || identified_by === 'IMPORT';
  return isAction && continues === null && !merged_into && !member_erased;
}
