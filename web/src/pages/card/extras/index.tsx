// The parts of the card page that a new card can do without. `../lazy-extras.ts` loads them.

import type { Vendor } from '../../../api/types.ts';
import type { CardView } from '../last-card.ts';
import { Expiry, isNear } from './Expiry.tsx';
import { HeldRewards } from './HeldRewards.tsx';

export { BirthdayHint } from './BirthdayHint.tsx';
export { HistoryList } from './HistoryList.tsx';
export { newsOf } from './history.ts';

interface Props {
  view: CardView;
  vendor: Vendor;
}

export function AboveCard({ view: { card_expires_at: end }, vendor }: Props) {
  return end && isNear(end) ? <Expiry end={end} timeZone={vendor.time_zone} /> : null;
}

export function BelowCard({ view: { card_expires_at: end, rewards }, vendor }: Props) {
  return (
    <>
      <HeldRewards rewards={rewards} timeZone={vendor.time_zone} />
      {end && !isNear(end) && <Expiry end={end} timeZone={vendor.time_zone} />}
    </>
  );
}
