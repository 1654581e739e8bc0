// Each request is repeated until the server answers, so a lost one is made good. A lost reply changes nothing
// twice: a stamp or a redemption keeps its idempotency key, and an undo names its entry.

import { api, ApiError, detailOf, reply } from '../../api/client.ts';
import { remembered } from '../../lib/storage.ts';
import type { WaitingScan } from './queue/store.ts';

const ATTEMPT_TIMEOUT_MS = 5000;
const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 3000;

export interface Persistence {
  /** Stops the retries. */
  signal: AbortSignal;
  /** Called with a failure that is about to be retried. It may throw instead. */
  onRetry: (failure: ApiError) => void;
}

/** `id` names the scan, here and if it is queued afterwards. */
export function stamp(readings: string[], stamps: number, persistence: Persistence, id = randomId()) {
  return firstKnown(readings, (token) => {
    const { headers, body } = scanRequest(token, `${id}-${readings.indexOf(token)}`);
    return persist(persistence, (signal) =>
      reply(api.POST('/api/v1/staff/stamp', { headers, body: { ...body, stamps }, signal })),
    );
  });
}

export function stampQueued({ id, readings, stamps, shiftId, scannedAt }: WaitingScan) {
  return firstKnown(readings, (token) => {
    const { headers, body } = scanRequest(token, `${id}-${readings.indexOf(token)}`);
    return reply(
      api.POST('/api/v1/staff/queued-stamp', {
        params: { header: headers },
        body: { ...body, stamps, shift_id: shiftId, scanned_at: scannedAt },
      }),
    );
  });
}

export function enrol(readings: string[], name: string, persistence: Persistence) {
  return firstKnown(readings, (qr_text) =>
    persist(persistence, (signal) =>
      reply(api.POST('/api/v1/staff/enrol', { body: { qr_text, name }, signal })),
    ),
  );
}

export function read(readings: string[], persistence: Persistence) {
  return firstKnown(readings, (token) =>
    persist(persistence, (signal) =>
      reply(api.POST('/api/v1/staff/scan', { body: { member_rotating_token: token }, signal })),
    ),
  );
}

export function redeem(token: string, reward_id: string | undefined, persistence: Persistence) {
  const { headers, body } = scanRequest(token);
  return persist(persistence, (signal) =>
    reply(api.POST('/api/v1/staff/redeem', { headers, body: { ...body, reward_id }, signal })),
  );
}

export function undo(member_id: string, sequence: number, persistence: Persistence) {
  return persist(persistence, (signal) =>
    reply(api.POST('/api/v1/staff/undo', { body: { member_id, sequence }, signal })),
  );
}

/** Sends each reading of one scan in turn, until the server knows one. */
async function firstKnown<T>(
  [reading = '', ...others]: string[],
  send: (token: string) => Promise<T>,
): Promise<T> {
  try {
    return await send(reading);
  } catch (error) {
    if (others.length === 0 || detailOf(error).code !== 'TOKEN_INVALID') throw error;
    return firstKnown(others, send);
  }
}

function scanRequest(token: string, key = randomId()) {
  return {
    headers: { 'Idempotency-Key': key },
    body: { member_rotating_token: token, device_fingerprint: deviceId },
  };
}

async function persist<T>(
  { signal, onRetry }: Persistence,
  send: (timeout: AbortSignal) => Promise<T>,
): Promise<T> {
  for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
    signal.throwIfAborted();
    try {
      return await send(AbortSignal.timeout(ATTEMPT_TIMEOUT_MS));
    } catch (error) {
      if (!(error instanceof ApiError && error.transient)) throw error;
      signal.throwIfAborted();
      onRetry(error);
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
  }
}

/** Not `crypto.randomUUID`, which a page on plain HTTP lacks. */
export function randomId(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) =>
    byte.toString(16).padStart(2, '0'),
  ).join('');
}

/** A random name for this device, so that the ledger can tell tills apart. */
const device = remembered<string>('device');
const deviceId = device.read() ?? randomId();
device.write(deviceId);
