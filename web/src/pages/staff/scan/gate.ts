import { holderOf } from './card-code.ts';

/** A phone has left once this long has passed without it. Shorter gaps are blur or a shaky hand. */
const GONE_AFTER_MS = 2000;

interface Presence {
  /** The last code sent for this phone. */
  code: string;
  served: boolean;
  missingSince?: number;
}

/**
 * Turns a stream of frames into one scan per phone held up. A phone shows a new code as soon as it is
 * stamped, so a served member is ignored until they have left the picture, whatever their code.
 */
export class ScanGate {
  private readonly inView = new Map<string, Presence>();

  /** Takes each frame's code, or its lack of one, and says whether that code should be sent. */
  observe(code: string | undefined, now: number): boolean {
    const holder = code && holderOf(code);
    for (const [other, presence] of this.inView) {
      if (other === holder) presence.missingSince = undefined;
      else if (now - (presence.missingSince ??= now) >= GONE_AFTER_MS) this.inView.delete(other);
    }
    if (!holder) return false;
    const presence = this.inView.get(holder);
    return !presence || (!presence.served && presence.code !== code);
  }

  sent(code: string) {
    this.inView.set(holderOf(code), { code, served: false });
  }

  /** The server recognised the member. Until then a newer code is worth sending, as after an expired one. */
  served(code: string) {
    this.inView.set(holderOf(code), { code, served: true });
  }
}
