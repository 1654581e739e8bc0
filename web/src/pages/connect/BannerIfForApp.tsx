import type { ComponentType } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { PageProps } from '../../app/routes.ts';
import { requestedNext } from '../../app/session.ts';

/** Loads the banner only during a sign-in to an app, so that a customer in a queue does not wait for it. */
export function BannerIfForApp({ vendor }: PageProps) {
  const [{ AppBanner }, setCode] = useState<{ AppBanner?: ComponentType<PageProps> }>({});
  useEffect(() => {
    if (requestedNext()?.includes('/connect?')) import('./AppBanner.tsx').then(setCode, () => undefined);
  }, []);
  return AppBanner ? <AppBanner vendor={vendor} /> : null;
}
