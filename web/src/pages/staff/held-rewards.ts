import { useEffect, useState } from 'preact/hooks';
import { remembered } from '../../lib/storage.ts';
import type { Outcome } from './outcome.ts';

const seenBefore = remembered<boolean>('held-rewards');

/** Whether this device has met a held reward. An import or a merge can give one where no rule does. */
export function useHasSeenHeldRewards(outcome: Outcome | undefined): boolean {
  const [seen, setSeen] = useState(() => seenBefore.read() ?? false);
  const seesOne = Boolean(outcome?.offer?.held.length);
  useEffect(() => {
    if (!seesOne) return;
    seenBefore.write(true);
    setSeen(true);
  }, [seesOne]);
  return seen;
}
