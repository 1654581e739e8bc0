import { useEffect, useState } from 'preact/hooks';
import { reloadIfOutdated } from '../../app/updates.ts';
import type { CardView } from './last-card.ts';

/**
 * Loads what a new card can do without, which the service worker then keeps for offline use. The stamps and the
 * code never wait for it.
 */
export function useExtras(view: CardView | undefined) {
  const [extras, setExtras] = useState<typeof import('./extras/index.tsx')>();
  useEffect(() => {
    // Rewards and an expiry date come only with a history.
    const isNeeded = view && (view.history.length > 0 || view.birthday_reward);
    // A deploy removes the file that an old tab asks for. Any other failure is tried again at the next poll.
    if (isNeeded && !extras) import('./extras/index.tsx').then(setExtras, () => reloadIfOutdated());
  }, [view, extras]);
  return extras;
}
