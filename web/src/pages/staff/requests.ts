// Stamp and redeem. Each is repeated under one idempotency key until the server answers, so a lost request
// is made good and a lost reply changes nothing twice.

import { api, ApiError, detailOf, reply } from '../../api/client.ts';
import type { Reply } from '../../api/types.ts';
import { remembered } from '../../lib/storage.ts';

const ATTEMPT_TIMEOUT_MS = 5000;
const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 3000;

export interface Persistence {
  /** Stops the retries. */
  signal: AbortSignal;
  onRetry: () => void;
}

/** Sends each reading of one scan in turn, until the server knows one. */
export async function stamp(
  [reading = '', ...others]: string[],
  persistence: Persistence,
): Promise<Reply<'/api/v1/staff/stamp', 'post'>> {
  try {
    return await persist(reading, persistence, (options) => reply(api.POST('/api/v1/staff/stamp', options)));
  } catch (error) {
    if (others.length === 0 || detailOf(error).code !== 'TOKEN_INVALID') throw error;
    return stamp(others, persistence);
  }
}

export function redeem(token: string, persistence: Persistence) {
  return persist(token, persistence, (options) => reply(api.POST('/api/v1/staff/redeem', options)));
}

function scanRequest(token: string) {
  return {
    headers: { 'Idempotency-Key': randomId() },
    body: { member_rotating_token: token, device_fingerprint: deviceId },
  };
}

async function persist<T>(
  token: string,
  { signal, onRetry }: Persistence,
  send: (options: ReturnType<typeof scanRequest> & { signal: AbortSignal }) => Promise<T>,
): Promise<T> {
  const request = scanRequest(token);
  for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
    signal.throwIfAborted();
    try {
      return await send({ ...request, signal: AbortSignal.timeout(ATTEMPT_TIMEOUT_MS) });
    } catch (error) {
      if (!(error instanceof ApiError && error.transient)) throw error;
      signal.throwIfAborted();
      onRetry();
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
  }
}

/** Not `crypto.randomUUID`, which a page on plain HTTP lacks. */
function randomId(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) =>
    byte.toString(16).padStart(2, '0'),
  ).join('');
}

/** A random name for this device, so that the ledger can tell tills apart. */
const device = remembered<string>('device');
const deviceId = device.read() ?? randomId();
device.write(deviceId);
