import type { Console } from './console.ts';
import type { Stamp } from './shop.ts';

/**
 * Compares the console's ledger and cards with the stamps that were acknowledged, and throws on any
 * difference. A stamp is known by its card, the count that it brought the card to, and who gave it.
 * Nothing may have been redeemed.
 */
export async function reconcile(console: Console, acknowledged: Stamp[]) {
  const [entries, members] = [await console.ledger(), await console.members()];
  const faults: string[] = [];

  const totals = new Map<string, number>();
  const unmatched = new Set<string>();
  for (const entry of entries.toSorted((a, b) => a.sequence - b.sequence)) {
    const count = (totals.get(entry.card_id) ?? 0) + entry.stamps;
    totals.set(entry.card_id, count);
    if (entry.type !== 'STAMP' || entry.stamps !== 1)
      faults.push(`${JSON.stringify(entry)} is not one stamp`);
    unmatched.add(describe(count, entry.card_id, entry.member_id, entry.staff_id));
  }
  for (const { card, memberId, staffId } of acknowledged) {
    const stamp = describe(card.stamps_count, card.card_id, memberId, staffId);
    if (!unmatched.delete(stamp)) faults.push(`${stamp} was acknowledged, and is not in the ledger`);
  }
  for (const stamp of unmatched) faults.push(`${stamp} is in the ledger, and was never acknowledged`);

  for (const { card } of members) {
    if (!card) continue;
    const total = totals.get(card.card_id) ?? 0;
    if (card.stamps_count !== total)
      faults.push(`card ${card.card_id} shows ${card.stamps_count} for ${total}`);
    totals.delete(card.card_id);
  }
  for (const card of totals.keys()) faults.push(`card ${card} has entries, and no member holds it`);

  if (faults.length)
    throw new Error(`${faults.length} differences, such as:\n${faults.slice(0, 10).join('\n')}`);
  return { entries: entries.length, cards: members.length };
}

const describe = (count: number, card: string, member: string, staff: string | null): string =>
  `stamp ${count} on card ${card} of member ${member} by staff ${String(staff)}`;
