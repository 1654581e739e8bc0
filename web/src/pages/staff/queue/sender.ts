// Sends the waiting scans, oldest first, and checks in once there are none.

import { useEffect, useState } from 'preact/hooks';
import { ApiError, detailOf } from '../../../api/client.ts';
import { useLatest } from '../../../lib/latest.ts';
import { useOnline } from '../../../lib/page-state.ts';
import * as requests from '../requests.ts';
import type { Shift } from '../shift.ts';
import { checkIn, forgetContact, lastContact } from './contact.ts';
import { add, scans, settle, type WaitingScan } from './store.ts';

const RETRY_MS = 5000;
const CHECK_IN_EVERY_MS = 5 * 60_000;
/** These say nothing about the scan, which waits for a better moment or the next shift. */
const NOT_A_VERDICT = [undefined, 'UNAVAILABLE', 'UNAUTHENTICATED', 'STAFF_DISABLED', 'VENDOR_SUSPENDED'];

export type Queue = ReturnType<typeof useQueue>;

/** `shift` is `null` when nobody is signed in. */
export function useQueue(shift: Shift | null | undefined, onRefusal: (error: unknown) => void) {
  const online = useOnline();
  const hasWaiting = scans.use().waiting.length > 0;
  const [failing, setFailing] = useState(false);
  const refuse = useLatest(onRefusal);
  const isAllowed = shift?.counter.offline_scans === true;

  useEffect(() => {
    if (shift !== undefined && !isAllowed) forgetContact();
    if (!shift || !online || !(isAllowed || hasWaiting)) return;
    let timer: number | undefined;
    let wanted = true;
    const isWanted = () => wanted;

    const work = async () => {
      let pause = CHECK_IN_EVERY_MS;
      try {
        await sendAll(isWanted);
        if (isWanted() && isAllowed) await checkIn(shift, isWanted);
        if (isWanted()) setFailing(false);
        if (scans.get().waiting.length > 0) pause = RETRY_MS;
      } catch (error) {
        if (!isWanted()) return;
        setFailing(error instanceof ApiError && error.transient);
        refuse(error);
        pause = RETRY_MS;
      }
      if (isWanted()) timer = window.setTimeout(() => void work(), pause);
    };
    void work();
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [shift, online, isAllowed, hasWaiting, refuse]);

  return {
    /** The device has a network, but the server does not answer. */
    unreachable: failing && isAllowed,
    isOpen: () => isAllowed && lastContact() !== undefined,
    /** Says whether the scan is safely kept. */
    keep(scan: Omit<WaitingScan, 'shiftId'>) {
      const shiftId = lastContact()?.shiftId;
      const isKept = shiftId !== undefined && add({ ...scan, shiftId });
      if (isKept) setFailing(true);
      return isKept;
    },
  };
}

async function sendAll(isWanted: () => boolean) {
  const oldest = () => (isWanted() ? scans.get().waiting[0] : undefined);
  for (let scan = oldest(); scan; scan = oldest()) {
    try {
      await requests.stampQueued(scan);
      settle(scan);
    } catch (error) {
      if (NOT_A_VERDICT.includes(detailOf(error).code)) throw error;
      settle(scan, detailOf(error));
    }
    // Storage that has stopped taking writes would have it sent without end.
    if (oldest()?.id === scan.id) throw new Error('The scan could not be settled');
  }
}
