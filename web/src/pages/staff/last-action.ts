import { useEffect, useState } from 'preact/hooks';
import type { Schemas } from '../../api/types.ts';
import { remembered } from '../../lib/storage.ts';

/** The server's limit. */
const UNDO_WITHIN_MS = 5 * 60_000;

/** A stamp or a redemption that can still be undone. */
export type LastAction = { member: Schemas['CardHolder']; sequence: number } & (
  { stamps: number } | { reward: string }
);

interface Offer {
  action: LastAction;
  staffId: string;
  madeAt: number;
}

const kept = remembered<Offer>('last-action', 'tab');

function msLeft({ madeAt }: Offer) {
  const age = Date.now() - madeAt;
  return age < 0 ? 0 : UNDO_WITHIN_MS - age;
}

/** It outlasts a reload, but not the shift. */
export function useLastAction(staffId: string) {
  const [offer, setOffer] = useState(() => {
    const earlier = kept.read();
    return earlier?.staffId === staffId && msLeft(earlier) > 0 ? earlier : undefined;
  });
  useEffect(() => {
    if (!offer) {
      kept.clear();
      return;
    }
    kept.write(offer);
    const timer = setTimeout(() => setOffer(undefined), msLeft(offer));
    return () => {
      clearTimeout(timer);
      kept.clear();
    };
  }, [offer]);
  const setAction = (action?: LastAction) => setOffer(action && { action, staffId, madeAt: Date.now() });
  return [offer?.action, setAction] as const;
}
