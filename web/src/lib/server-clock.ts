// The server's time on a device whose own clock may be wrong, and which may have no connection to ask.

import { remembered } from './storage.ts';

/** `name` is where the difference between the two clocks is kept. */
export function serverClock(name: string) {
  const offset = remembered<number>(name);
  /** The server's time when the page's monotonic clock was at zero. */
  let origin = -Infinity;
  return {
    set(serverTime: string) {
      offset.write(Date.parse(serverTime) - Date.now());
      origin = Date.parse(serverTime) - performance.now();
    },
    /** In milliseconds. The monotonic clock stops in sleep but is never ahead, so it catches a date that is put back. */
    now: () => Math.max(Date.now() + (offset.read() ?? 0), origin + performance.now()),
  };
}
