// The scans that wait on this device, and those that the server has refused. They outlast a reload and a shift.

import type { ErrorDetail } from '../../../api/types.ts';
import { remembered } from '../../../lib/storage.ts';
import { createStore } from '../../../lib/store.ts';

export interface WaitingScan {
  /** Makes its idempotency keys. */
  id: string;
  /** The texts that it may have meant. */
  readings: string[];
  stamps: number;
  shiftId: string;
  /** By the server's clock. */
  scannedAt: string;
}

export interface RefusedScan {
  id: string;
  scannedAt: string;
  detail: Partial<ErrorDetail>;
}

interface Scans {
  waiting: WaitingScan[];
  refused: RefusedScan[];
}

const stored = remembered<Scans>('scans');
const read = () => stored.read() ?? { waiting: [], refused: [] };

/** Always what the storage holds, since another tab may be working on it too. */
export const scans = createStore(read());
addEventListener('storage', () => scans.set(read()));

function change(edit: (now: Scans) => Partial<Scans>) {
  const now = read();
  stored.write({ ...now, ...edit(now) });
  scans.set(read());
}

/** Says whether the device had room for it. */
export function add(scan: WaitingScan): boolean {
  change(({ waiting }) => ({ waiting: [...waiting, scan] }));
  return scans.get().waiting.some(({ id }) => id === scan.id);
}

/** The server has answered: with a stamp, or with `refusal`. */
export function settle({ id, scannedAt }: WaitingScan, refusal?: Partial<ErrorDetail>) {
  change(({ waiting, refused }) => {
    const left = waiting.filter((scan) => scan.id !== id);
    if (!refusal || left.length === waiting.length) return { waiting: left };
    const { code, reason, field, member } = refusal;
    return {
      waiting: left,
      refused: [...refused, { id, scannedAt, detail: { code, reason, field, member } }],
    };
  });
}

export function dismiss(seen: RefusedScan[]) {
  change(({ refused }) => ({ refused: refused.filter(({ id }) => !seen.some((scan) => scan.id === id)) }));
}
