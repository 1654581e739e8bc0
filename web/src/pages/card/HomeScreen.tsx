import { useEffect, useState } from 'preact/hooks';
import { offerAnswered } from '../../app/install.ts';
import type { PassKind } from '../passes/passes.ts';

export type Phone = 'ios' | 'android';

/** Nothing for a computer, and for an app that is on the home screen already. */
function phoneToOfferOn(): Phone | undefined {
  if (offerAnswered.read() || matchMedia('(display-mode: standalone)').matches) return undefined;
  const { userAgent, maxTouchPoints } = navigator;
  if (userAgent.includes('Android')) return 'android';
  // An iPad says that it is a Mac.
  return /iPhone|iPad|Macintosh/.test(userAgent) && maxTouchPoints > 0 ? 'ios' : undefined;
}

/** Loads the offer only where it is to be made. */
export function HomeScreen({ wallets }: { wallets?: PassKind[] | null }) {
  const [phone] = useState(phoneToOfferOn);
  const [loaded, setLoaded] = useState<typeof import('./home-screen/Offer.tsx')>();
  useEffect(() => {
    if (phone) import('./home-screen/Offer.tsx').then(setLoaded, () => undefined);
  }, [phone]);
  return phone && loaded ? <loaded.Offer phone={phone} wallets={wallets} /> : null;
}
