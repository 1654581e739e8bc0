import { ApiError } from '../api/client.ts';

const PAUSES_MS = [500, 2000, 5000, 10_000];

/** Repeats a request that got no answer, so that one lost part does not end a long transfer. It must be safe to repeat. */
export async function withRetries<T>(ask: () => Promise<T>): Promise<T> {
  for (const pause of PAUSES_MS) {
    try {
      return await ask();
    } catch (error) {
      if (!(error instanceof ApiError && error.transient)) throw error;
      await new Promise((resume) => setTimeout(resume, pause));
    }
  }
  return ask();
}
