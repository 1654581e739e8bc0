import { setTimeout as sleep } from 'node:timers/promises';

import type { Child } from './child.ts';

/** Longer than the pause between the worker's rounds. */
const QUIET_MS = 60;
const MOST_LOOKS = 2000;

/** Waits for a server to finish the jobs that earlier requests left, which would slow what is timed next. */
export async function untilIdle(server: Child): Promise<void> {
  for (let looks = 0; looks < MOST_LOOKS; looks++) {
    const before = server.cpuMs();
    await sleep(QUIET_MS);
    if (server.cpuMs() === before) return;
  }
  throw server.failure('never became idle');
}
