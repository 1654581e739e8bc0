import { EventEmitter, once } from 'node:events';

import { TIME_LIMIT_MS } from '../support/http.ts';

/** Holds each recipient's latest code until it is taken, so it costs the same however long a run is. */
export class Mailbox {
  private readonly codes = new Map<string, string>();
  private readonly arrivals = new EventEmitter().setMaxListeners(0);

  deliver(to: string, text: string): void {
    const code = /code is: (\d{6})\b/.exec(text)?.[1];
    if (!code) throw new Error(`The message to ${to} holds no code.`);
    this.codes.set(to, code);
    this.arrivals.emit(to);
  }

  /** Waits if it must, since some senders reply first and send afterwards. */
  async take(to: string): Promise<string> {
    if (!this.codes.has(to)) {
      await once(this.arrivals, to, { signal: AbortSignal.timeout(TIME_LIMIT_MS) }).catch(() => undefined);
    }
    const code = this.codes.get(to);
    if (!code) throw new Error(`No code reached ${to}.`);
    this.codes.delete(to);
    return code;
  }
}
