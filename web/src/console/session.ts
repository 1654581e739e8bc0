import { useEffect, useState } from 'preact/hooks';
import { api, ApiError } from '../api/client.ts';
import { useLoad } from './load.ts';

/** Who is in a console: `null` for nobody. Any request that finds the session gone sets `ended`. */
export function useSession<Session>(ask: () => Promise<Session>) {
  const [ended, setEnded] = useState(false);
  const load = useLoad(() =>
    ask().catch((error: unknown) => {
      // A stamper's session is refused with 403.
      const refused = error instanceof ApiError && [401, 403].includes(error.status);
      if (refused && error.detail.code !== 'VENDOR_SUSPENDED') return null;
      throw error;
    }),
  );
  const { data, set } = load;
  const signedIn = Boolean(data);

  useEffect(() => {
    if (!signedIn) return;
    setEnded(false);
    const watcher = {
      onResponse({ response }: { response: Response }) {
        if (response.status !== 401) return;
        setEnded(true);
        set(null);
      },
    };
    api.use(watcher);
    return () => api.eject(watcher);
  }, [signedIn, set]);

  return { ...load, ended };
}
