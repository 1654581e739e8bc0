// What happens at the counter: one request at a time, and its outcome on screen until it clears.

import { useEffect, useRef, useState } from 'preact/hooks';
import { detailOf, isSignedOut } from '../../api/client.ts';
import type { Card } from '../../api/types.ts';
import { signalOutcome } from './feedback.ts';
import * as requests from './requests.ts';
import { isCardCode } from './scan/card-code.ts';

/** Who was served. A refusal names them only when the code was genuine. */
interface Served {
  name?: string | null;
  card?: Card | null;
}

export type Outcome =
  | { kind: 'sending' | 'retrying' | 'notACard' }
  | ({ kind: 'stamped' | 'redeemed' } & Served)
  | ({ kind: 'full'; redeemToken: string } & Served)
  | ({ kind: 'refused'; action: 'stamp' | 'redeem'; error: unknown } & Served);

const SHOWN_FOR_MS: Partial<Record<Outcome['kind'], number>> = {
  stamped: 3500,
  redeemed: 6000,
  refused: 6000,
  notACard: 3500,
  // A little less than the redeem token's life.
  full: 110_000,
};

export function useCounter(onShiftEnded: () => void) {
  const [outcome, setOutcome] = useState<Outcome>();
  const inFlight = useRef<AbortController | null>(null);

  function clear() {
    inFlight.current?.abort();
    inFlight.current = null;
    setOutcome(undefined);
  }
  useEffect(() => clear, []);

  useEffect(() => {
    const shownFor = outcome && SHOWN_FOR_MS[outcome.kind];
    if (!shownFor) return;
    signalOutcome(outcome.kind);
    const timer = setTimeout(() => setOutcome((shown) => (shown === outcome ? undefined : shown)), shownFor);
    return () => clearTimeout(timer);
  }, [outcome]);

  /** Resolves to whether the server recognised the member. */
  async function perform(
    action: 'stamp' | 'redeem',
    send: (persistence: requests.Persistence) => Promise<Outcome>,
  ) {
    if (inFlight.current) return false;
    const { signal } = (inFlight.current = new AbortController());
    setOutcome({ kind: 'sending' });
    const result = await send({ signal, onRetry: () => setOutcome({ kind: 'retrying' }) }).catch(
      (error: unknown) => {
        if (isSignedOut(error) || detailOf(error).code === 'STAFF_DISABLED') onShiftEnded();
        return refusal(action, error);
      },
    );
    if (signal.aborted) return false;
    inFlight.current = null;
    setOutcome(result);
    return 'card' in result && Boolean(result.card);
  }

  /** `readings` are the texts that one scan may have meant, the likeliest first. */
  function stamp(readings: string[]) {
    const codes = readings.filter(isCardCode);
    return perform('stamp', async (persistence) => {
      if (codes.length === 0) return { kind: 'notACard' };
      const { card, member, redeem_token } = await requests.stamp(codes, persistence);
      const served = { name: member.name, card };
      return redeem_token
        ? { kind: 'full', redeemToken: redeem_token, ...served }
        : { kind: 'stamped', ...served };
    });
  }

  function redeem(token: string) {
    void perform('redeem', async (persistence) => {
      const { redeemed_card, member } = await requests.redeem(token, persistence);
      return { kind: 'redeemed', name: member.name, card: redeemed_card };
    });
  }

  return { outcome, stamp, redeem, clear, isBusy: () => inFlight.current !== null };
}

function refusal(action: 'stamp' | 'redeem', error: unknown): Outcome {
  const { redeem_token, member, card } = detailOf(error);
  const served = { name: member?.name, card };
  return redeem_token
    ? { kind: 'full', redeemToken: redeem_token, ...served }
    : { kind: 'refused', action, error, ...served };
}
