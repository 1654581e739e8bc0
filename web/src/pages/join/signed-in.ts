import { useEffect } from 'preact/hooks';
import { api, reply } from '../../api/client.ts';
import type { Vendor } from '../../api/types.ts';
import { goOn } from '../../app/session.ts';
import { useLatest } from '../../lib/latest.ts';
import { lastCard } from '../card/last-card.ts';
import { forgetSignIn } from './challenge.ts';

/**
 * Moves on a member who scans the poster again, and one whose link has signed in in another tab. That tab
 * changes the storage; a tab that slept through it asks on its return. The form does not wait for the answer.
 */
export function useSkipWhenSignedIn(vendor: Vendor) {
  const skip = useLatest(() => {
    forgetSignIn();
    goOn(vendor);
  });

  useEffect(() => {
    // An app may ask for a new sign-in from a member who has a session.
    if (new URLSearchParams(location.search).has('again')) return;
    const left = new AbortController();
    const { signal } = left;
    const ask = () => {
      reply(api.GET('/api/v1/me')).then(
        () => {
          if (!signal.aborted) skip();
        },
        () => undefined,
      );
    };
    if (lastCard.read()) skip();
    else ask();
    addEventListener('storage', ask, { signal });
    document.addEventListener(
      'visibilitychange',
      () => {
        if (!document.hidden) ask();
      },
      { signal },
    );
    return () => left.abort();
  }, [skip]);
}
