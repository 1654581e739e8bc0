// What happens at the counter: one request at a time, and its outcome on screen until it clears.

import { useEffect, useRef, useState } from 'preact/hooks';
import { signalOutcome, toneOf } from './feedback.ts';
import { type LastAction, useLastAction } from './last-action.ts';
import * as outcomes from './outcome.ts';
import type { Action, Found, Outcome } from './outcome.ts';
import { isCodeRefused } from './refusals.ts';
import * as requests from './requests.ts';
import { isCardCode } from './scan/card-code.ts';

interface Result {
  outcome: Outcome;
  /** What was written to the ledger. */
  done?: LastAction;
}

export type Counter = ReturnType<typeof useCounter>;

/** `onRefusal` hears of every failure, since one may mean that the shift has ended or its rules have changed. */
export function useCounter(staffId: string, onRefusal: (error: unknown) => void) {
  const [outcome, setOutcome] = useState<Outcome>();
  /** What the next scan gives. With none, it only reads the card. */
  const [stamps, setStamps] = useState(1);
  const [lastAction, setLastAction] = useLastAction(staffId);
  const inFlight = useRef<AbortController | null>(null);

  function clear() {
    inFlight.current?.abort();
    inFlight.current = null;
    setOutcome(undefined);
  }
  useEffect(() => clear, []);

  useEffect(() => {
    const shownFor = outcome && outcomes.shownForMs(outcome);
    if (!shownFor) return;
    signalOutcome(toneOf(outcome));
    const timer = setTimeout(() => setOutcome((shown) => (shown === outcome ? undefined : shown)), shownFor);
    return () => clearTimeout(timer);
  }, [outcome]);

  /** Resolves to the outcome, unless another request was under way or staff stopped this one. */
  async function perform(
    action: Action,
    send: (persistence: requests.Persistence) => Promise<Result>,
    found?: Found,
  ) {
    if (inFlight.current) return undefined;
    const { signal } = (inFlight.current = new AbortController());
    setOutcome({ kind: 'sending' });
    const result = await send({ signal, onRetry: () => setOutcome({ kind: 'retrying' }) }).catch(
      (error: unknown): Result => {
        onRefusal(error);
        return { outcome: outcomes.refused(action, error, found) };
      },
    );
    if (signal.aborted) return undefined;
    inFlight.current = null;
    setOutcome(result.outcome);
    if (result.done) setLastAction(result.done);
    return result.outcome;
  }

  async function stamp(codes: string[], persistence: requests.Persistence, found?: Found): Promise<Result> {
    const reply = await requests.stamp(codes, Math.max(stamps, 1), persistence);
    const { member, sequence, stamps_added } = reply;
    return { outcome: outcomes.stamped(reply, found), done: { member, sequence, stamps: stamps_added } };
  }

  /** `readings` are the texts that one scan may have meant. Resolves to whether the server knew the member. */
  async function scan(readings: string[]) {
    const codes = readings.filter(isCardCode);
    const result = await perform(stamps > 0 ? 'stamp' : 'read', async (persistence) => {
      if (codes.length === 0) return { outcome: { kind: 'notACard' } };
      if (stamps > 0) return stamp(codes, persistence);
      return { outcome: { kind: 'read', ...outcomes.served(await requests.read(codes, persistence)) } };
    });
    // The choice was for one customer. It outlasts only a bad code, since they will show another.
    const isBadCode =
      result?.kind === 'notACard' || (result?.kind === 'refused' && isCodeRefused(result.error));
    if (!isBadCode) setStamps(1);
    return Boolean(result?.card);
  }

  function showFound(found: Found) {
    if (!inFlight.current) setOutcome(outcomes.lookedUp(found));
  }

  function stampFound(found: Found, token: string) {
    void perform('stamp', (persistence) => stamp([token], persistence, found), found);
    setStamps(1);
  }

  /** Without `rewardId`, the full card. */
  function redeem(token: string, rewardId?: string) {
    const send = async (persistence: requests.Persistence): Promise<Result> => {
      const { reward, rewards, member, sequence } = await requests.redeem(token, rewardId, persistence);
      return {
        outcome: { kind: 'redeemed', name: member.name, title: reward.title, stillHeld: rewards.length },
        done: { member, sequence, reward: reward.title },
      };
    };
    void perform('redeem', send, outcome?.found);
  }

  async function undo(action: LastAction) {
    const result = await perform('undo', async (persistence) => {
      const standing = await requests.undo(action.member.member_id, action.sequence, persistence);
      return { outcome: { kind: 'undone', action, ...outcomes.served(standing) } };
    });
    // A refusal is as final as a success. An attempt that staff stopped can be made again.
    if (result) setLastAction(undefined);
  }

  const isBusy = () => inFlight.current !== null;
  return { outcome, stamps, setStamps, lastAction, scan, showFound, stampFound, redeem, undo, clear, isBusy };
}
