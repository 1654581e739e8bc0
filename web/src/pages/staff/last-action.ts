import { useEffect, useState } from 'preact/hooks';
import type { Schemas } from '../../api/types.ts';

/** The server's limit. */
const UNDO_WITHIN_MS = 5 * 60_000;

/** A stamp or a redemption that can still be undone. */
export type LastAction = { member: Schemas['CardHolder']; sequence: number } & (
  { stamps: number } | { reward: string }
);

export function useLastAction() {
  const [action, setAction] = useState<LastAction>();
  useEffect(() => {
    if (!action) return;
    const timer = setTimeout(() => setAction(undefined), UNDO_WITHIN_MS);
    return () => clearTimeout(timer);
  }, [action]);
  return [action, setAction] as const;
}
