// The code that the page works out by itself while the server cannot be reached.

import { useEffect, useState } from 'preact/hooks';
import type { CardReply } from '../../api/types.ts';
import { useVisible } from '../../lib/page-state.ts';
import { serverClock } from '../../lib/server-clock.ts';
import { remembered } from '../../lib/storage.ts';
import { codeAt, type OfflineKey } from './totp.ts';

const LOOK_EVERY_MS = 1000;

const kept = remembered<OfflineKey>('member:offline-key');
const clock = serverClock('member:clock');

/** Takes each reply's key, or its lack of one. */
export function keepOfflineKey(key: CardReply['offline_key']) {
  if (key) {
    kept.write(key);
    clock.set(key.server_time);
  } else kept.clear();
}

/** Nothing where the shop gives no key, or once its days are over. */
export function useOfflineCode(wanted: boolean) {
  const [code, setCode] = useState<{ text: string; until: string }>();
  const visible = useVisible();

  useEffect(() => {
    // A page on plain HTTP has no `crypto.subtle`.
    if (!wanted || !visible || !isSecureContext) return;
    let stopped = false;
    async function look() {
      const [key, now] = [kept.read(), clock.now()];
      const next =
        key && now < Date.parse(key.valid_until)
          ? { text: await codeAt(key, now / 1000), until: key.valid_until }
          : undefined;
      if (!stopped) setCode((shown) => (shown?.text === next?.text ? shown : next));
    }
    void look();
    const timer = setInterval(() => void look(), LOOK_EVERY_MS);
    return () => {
      stopped = true;
      clearInterval(timer);
      setCode(undefined);
    };
  }, [wanted, visible]);

  return code;
}
