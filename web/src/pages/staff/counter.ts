// What happens at the counter: one request at a time, and its outcome on screen until it clears.

import { useEffect, useRef, useState } from 'preact/hooks';
import { ApiError } from '../../api/client.ts';
import { signalOutcome, toneOf } from './feedback.ts';
import { type LastAction, useLastAction } from './last-action.ts';
import * as outcomes from './outcome.ts';
import type { Action, Found, Outcome } from './outcome.ts';
import { clock } from './queue/contact.ts';
import type { Queue } from './queue/sender.ts';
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
export function useCounter(
  staffId: string,
  queue: Queue,
  offline: boolean,
  onRefusal: (error: unknown) => void,
) {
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
    readings?: string[],
  ) {
    if (inFlight.current) return undefined;
    const { signal } = (inFlight.current = new AbortController());
    setOutcome({ kind: 'sending' });
    const result = await send({ signal, onRetry: () => setOutcome({ kind: 'retrying' }) }).catch(
      (error: unknown): Result => {
        onRefusal(error);
        return { outcome: outcomes.refused(action, error, found, readings) };
      },
    );
    if (signal.aborted) return undefined;
    inFlight.current = null;
    setOutcome(result.outcome);
    if (result.done) setLastAction(result.done);
    return result.outcome;
  }

  async function stamp(
    codes: string[],
    persistence: requests.Persistence,
    found?: Found,
    id?: string,
  ): Promise<Result> {
    const reply = await requests.stamp(codes, Math.max(stamps, 1), persistence, id);
    const { member, sequence, stamps_added } = reply;
    return { outcome: outcomes.stamped(reply, found), done: { member, sequence, stamps: stamps_added } };
  }

  /** Tries once. A try that got no answer may have stamped, so the queue repeats it under the same id. */
  async function stampOrKeep(readings: string[], { signal }: requests.Persistence): Promise<Result> {
    const [id, scannedAt] = [requests.randomId(), new Date(clock.now()).toISOString()];
    const giveUp = (failure: ApiError) => {
      throw failure;
    };
    try {
      if (!offline) return await stamp(readings, { signal, onRetry: giveUp }, undefined, id);
    } catch (error) {
      if (!(error instanceof ApiError && error.transient)) throw error;
    }
    const isKept = queue.keep({ id, readings, stamps: Math.max(stamps, 1), scannedAt });
    return { outcome: { kind: isKept ? 'queued' : 'notKept' } };
  }

  /** `readings` are the texts that one scan may have meant. Resolves to whether the member has been served. */
  async function scan(readings: string[]) {
    const codes = readings.filter(isCardCode);
    const send = async (persistence: requests.Persistence): Promise<Result> => {
      if (codes.length === 0) return { outcome: { kind: 'notACard' } };
      if (stamps > 0 && (offline || queue.isOpen())) return stampOrKeep(codes, persistence);
      if (stamps > 0) return stamp(codes, persistence);
      return { outcome: { kind: 'read', ...outcomes.served(await requests.read(codes, persistence)) } };
    };
    const result = await perform(stamps > 0 ? 'stamp' : 'read', send, undefined, codes);
    // The choice was for one customer. It outlasts only a bad code, since they will show another, and a blank card.
    const isBadCode =
      result?.kind === 'notACard' || (result?.kind === 'refused' && isCodeRefused(result.error));
    if (!isBadCode && result?.kind !== 'blank') setStamps(1);
    return Boolean(result?.card) || result?.kind === 'queued';
  }

  /** Makes a member of a blank card's holder, and gives their first stamp. */
  function enrol(readings: string[], name: string) {
    void perform('stamp', async (persistence) => {
      await requests.enrol(readings, name, persistence);
      return stamp(readings, persistence);
    });
    setStamps(1);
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
  return {
    outcome,
    stamps,
    setStamps,
    lastAction,
    scan,
    enrol,
    showFound,
    stampFound,
    redeem,
    undo,
    clear,
    isBusy,
  };
}
