import { useCallback, useEffect, useState } from 'preact/hooks';
import { api, ApiError, reply, vendorPath } from '../api/client.ts';
import type { Vendor } from '../api/types.ts';
import { useOnResume } from '../lib/page-state.ts';
import { remembered } from '../lib/storage.ts';

const lastVendor = remembered<Vendor>('vendor');

/** The vendor's public data: the last copy at once, then the server's. */
export function useVendor() {
  const [state, setState] = useState<{ vendor?: Vendor; error?: unknown }>(() => ({
    vendor: lastVendor.read(),
  }));

  const load = useCallback(() => {
    reply(api.GET('/api/v1/vendors/{slug}/public', vendorPath)).then(
      (vendor) => {
        lastVendor.write(vendor);
        setState({ vendor });
      },
      (error: unknown) => {
        if (error instanceof ApiError && error.status === 404) lastVendor.clear();
        setState(({ vendor }) => ({ vendor, error }));
      },
    );
  }, []);

  useEffect(load, [load]);
  useOnResume(load);
  return { ...state, retry: load };
}
