// Keeps the card and its QR code current. Lifetimes are counted on the monotonic clock from the moment of
// asking, so the phone's date is never compared with the server's.

import { useEffect, useState } from 'preact/hooks';
import { api, isSignedOut, reply } from '../../api/client.ts';
import { useOnline, useVisible } from '../../lib/page-state.ts';
import { type CardView, lastCard } from './last-card.ts';
import { keepOfflineKey } from './offline-code.ts';

const ACTIVE_POLL_MS = 2000;
const IDLE_POLL_MS = 8000;
const IDLE_AFTER_MS = 3 * 60_000;
const POLL_TIMEOUT_MS = 6000;
/** A code stays on screen until it has this long left, since one that changes at every poll scans badly. */
const RENEW_WITH_MS_LEFT = 15_000;
/** A code is withdrawn this early, to leave time for the scanner's request. */
const SAFETY_MS = 2000;

export interface LiveCard {
  view?: CardView;
  /** Present only while a scanner would accept it. */
  qrText?: string;
  /** Why the last poll failed. */
  error?: unknown;
}

export function useLiveCard(onSignedOut: () => void): LiveCard {
  const [live, setLive] = useState<LiveCard>(() => ({ view: lastCard.read() }));
  const visible = useVisible();
  const online = useOnline();

  useEffect(() => {
    if (!visible || !online) return;
    const update = (change: LiveCard) => setLive((before) => ({ ...before, ...change }));
    const stop = pollCard(update, onSignedOut);
    return () => {
      stop();
      // Timers may stand still while the phone sleeps, so a code is never trusted across a pause.
      update({ qrText: undefined, error: undefined });
    };
  }, [visible, online, onSignedOut]);

  return live;
}

function pollCard(update: (change: LiveCard) => void, onSignedOut: () => void): () => void {
  const stopped = new AbortController();
  let nextPoll: number | undefined;
  let withdrawal: number | undefined;
  let activeAt = performance.now();
  let expiresAt = 0;
  let lastSeen = '';
  let known: Pick<CardView, 'version' | 'history' | 'program'> | undefined;

  async function poll() {
    nextPoll = undefined;
    const askedAt = performance.now();
    try {
      const params = { query: { known_version: known?.version ?? '' } };
      const {
        rotating_token: token,
        offline_key,
        unchanged,
        ...fresh
      } = await reply(api.GET('/api/v1/me/card', { params, signal: AbortSignal.timeout(POLL_TIMEOUT_MS) }));
      if (stopped.signal.aborted) return;
      keepOfflineKey(offline_key);
      if (!unchanged) known = { version: fresh.version, history: fresh.history, program: fresh.program };
      const view = { ...fresh, ...known };
      const seen = JSON.stringify(view);
      const changed = seen !== lastSeen;
      if (changed) {
        lastSeen = seen;
        activeAt = askedAt;
        lastCard.write(view);
      }
      update({ view, error: undefined });
      // A change means that the code on screen has been spent.
      if (changed || expiresAt - performance.now() < RENEW_WITH_MS_LEFT) {
        showCode(token?.qr_text, askedAt + (token?.expires_in_seconds ?? 0) * 1000);
      }
    } catch (error) {
      if (stopped.signal.aborted) return;
      if (isSignedOut(error)) onSignedOut();
      else update({ error });
    }
    const pause = isIdle() ? IDLE_POLL_MS : ACTIVE_POLL_MS;
    nextPoll = window.setTimeout(() => void poll(), askedAt + pause - performance.now());
  }

  function showCode(qrText: string | undefined, until: number) {
    expiresAt = until;
    update({ qrText });
    clearTimeout(withdrawal);
    withdrawal = window.setTimeout(
      () => update({ qrText: undefined }),
      until - SAFETY_MS - performance.now(),
    );
  }

  function isIdle() {
    return performance.now() - activeAt > IDLE_AFTER_MS;
  }

  function wake() {
    const wasWaiting = isIdle() && nextPoll !== undefined;
    activeAt = performance.now();
    if (!wasWaiting) return;
    clearTimeout(nextPoll);
    void poll();
  }

  for (const event of ['pointerdown', 'keydown']) addEventListener(event, wake, { signal: stopped.signal });
  void poll();

  return () => {
    stopped.abort();
    clearTimeout(nextPoll);
    clearTimeout(withdrawal);
  };
}
