import { useEffect, useState } from 'preact/hooks';

/** Loads the member's passkey code, which no page waits for. If that fails, codes still work. */
export function usePasskeys(isWanted: boolean) {
  const [passkeys, setPasskeys] = useState<typeof import('./member.tsx')>();
  useEffect(() => {
    if (isWanted) import('./member.tsx').then(setPasskeys, () => undefined);
  }, [isWanted]);
  return passkeys;
}
