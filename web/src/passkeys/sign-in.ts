import { useEffect, useRef, useState } from 'preact/hooks';
import { detailOf } from '../api/client.ts';
import type { Schemas } from '../api/types.ts';
import { useLatest } from '../lib/latest.ts';
import { canAutofill, forgetPasskey, getPasskey } from './browser.ts';

/** A challenge lasts five minutes. */
const RENEW_AFTER_MS = 240_000;
const CHECK_EVERY_MS = 5000;
/** Some password managers open a prompt for every request, so failures renew it only this often. */
const MOST_RETRIES = 2;

export interface Entrance {
  challenge: () => Promise<Schemas['PasskeyRequestOptions']>;
  /** Sends the passkey's answer, and leaves the page. */
  enter: (credential: Schemas['PasskeyAssertion']) => Promise<void>;
}

/** Offers passkeys in the autofill of a field marked `webauthn`, and on `prompt`. A browser allows one request at a time. */
export function usePasskeySignIn(entrance: Entrance) {
  const [state, setState] = useState<{ busy: boolean; error?: unknown }>({ busy: false });
  const request = useRef<{ abort: AbortController; renewAt: number }>(undefined);
  const retries = useRef(0);

  const ask = useLatest(async (byAutofill: boolean) => {
    request.current?.abort.abort();
    const current = {
      abort: new AbortController(),
      renewAt: byAutofill ? Date.now() + RENEW_AFTER_MS : Infinity,
    };
    request.current = current;
    const { signal } = current.abort;
    let picked: Schemas['PasskeyAssertion'] | undefined;
    try {
      if (byAutofill && !(await canAutofill())) return;
      if (!byAutofill) setState({ busy: true });
      picked = await getPasskey(await entrance.challenge(), {
        signal,
        mediation: byAutofill ? 'conditional' : 'optional',
      });
      current.renewAt = Infinity;
      setState({ busy: true });
      await entrance.enter(picked);
    } catch (error) {
      // Someone who has not asked for a passkey need not hear that autofill failed.
      if (signal.aborted || (byAutofill && !picked)) return;
      if (picked && detailOf(error).reason === 'passkey_removed') forgetPasskey(location.hostname, picked.id);
      setState({ busy: false, error });
      if (retries.current++ < MOST_RETRIES) current.renewAt = 0;
    }
  });

  useEffect(() => {
    void ask(true);
    const timer = setInterval(() => {
      if (!document.hidden && Date.now() >= (request.current?.renewAt ?? Infinity)) void ask(true);
    }, CHECK_EVERY_MS);
    const stop = () => request.current?.abort.abort();
    return () => {
      clearInterval(timer);
      stop();
    };
  }, [ask]);

  function prompt() {
    if (!state.busy) void ask(false);
  }
  return { ...state, prompt };
}
