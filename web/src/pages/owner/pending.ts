import { useState } from 'preact/hooks';
import type { Schemas } from '../../api/types.ts';
import { remembered } from '../../lib/storage.ts';

interface Pending {
  otp_id: string;
  email: string;
  reset?: boolean;
  expiresAt: number;
}

/**
 * The id of the latest sign-in with a link, for a link that arrives without its token. That opens in another tab,
 * and outside any vendor's pages.
 */
export const linkAskedFor = remembered<string>('owner:link', 'device', '-');

/** The code that is awaited. The tab keeps it, because a phone may discard the page while its owner reads the email. */
export function usePendingCode(name: 'sign-up' | 'sign-in' | 'platform' | `link:${string}`) {
  const kept = remembered<Pending>(`owner:${name}`, 'tab');
  const [pending, setPending] = useState(() => [kept.read()].find((it) => it && it.expiresAt > Date.now()));
  return {
    pending,
    await: ({ otp_id, expires_in_seconds }: Schemas['CodeSent'], about: Pick<Pending, 'email' | 'reset'>) => {
      const awaited = { ...about, otp_id, expiresAt: Date.now() + expires_in_seconds * 1000 };
      kept.write(awaited);
      setPending(awaited);
    },
    /** The code is spent. The step stays on screen while the next page loads. */
    forget: kept.clear,
    abandon: () => {
      kept.clear();
      setPending(undefined);
    },
  };
}
