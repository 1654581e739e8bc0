import { useCallback, useEffect, useState } from 'preact/hooks';
import { api, ApiError, reply } from '../../api/client.ts';
import type { Schemas } from '../../api/types.ts';
import { useOnline, useOnResume } from '../../lib/page-state.ts';
import { lastContact } from './queue/contact.ts';

export type Shift = Schemas['Shift'];

const RECHECK_MS = 5000;

/**
 * Who is signed in, and what they may do: `null` for nobody, `undefined` until the server has said. Where scans
 * may wait, the shift that the device remembers stands in until then.
 */
export function useShift() {
  const [shift, setShift] = useState<Shift | null>();
  const [remembered] = useState(() => lastContact()?.shift);
  const [failures, setFailures] = useState(0);
  const online = useOnline();
  const unknown = shift === undefined;
  const signedIn = Boolean(shift);

  useEffect(() => {
    if (!unknown || !online) return;
    const ask = () => {
      reply(api.GET('/api/v1/staff/me')).then(setShift, (error: unknown) =>
        error instanceof ApiError && error.transient ? setFailures(failures + 1) : setShift(null),
      );
    };
    const timer = setTimeout(ask, failures && RECHECK_MS);
    return () => clearTimeout(timer);
  }, [unknown, online, failures]);

  /** An owner can change the rules during a shift. If asking fails, the known ones stay. */
  const refreshRules = useCallback(() => {
    if (!signedIn) return;
    reply(api.GET('/api/v1/staff/me')).then(
      ({ counter }) => setShift((current) => current && { ...current, counter }),
      () => undefined,
    );
  }, [signedIn]);
  useOnResume(refreshRules);

  return {
    shift: unknown ? remembered : shift,
    setShift,
    refreshRules,
    unreachable: unknown && failures > 0,
  };
}
