// The typed API client. Paths, bodies and replies are checked against the OpenAPI document.

import createClient from 'openapi-fetch';
import { slug } from '../app/site.ts';
import type { paths } from './generated.d.ts';
import type { ErrorDetail } from './types.ts';

const TIMEOUT_MS = 15_000;

/** A request that failed. `status` is 0 when no whole answer came. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    /** Empty for the gateway's own errors, which have no `error` object. */
    readonly detail: Partial<ErrorDetail> = {},
  ) {
    super(detail.message);
  }

  /** The request may or may not have been carried out, and the server did not refuse it. */
  get transient() {
    return this.status === 0 || this.status >= 500 || (!this.detail.code && [408, 429].includes(this.status));
  }
}

export const api = createClient<paths>({
  // Names the session cookie to use, and is the CSRF guard.
  headers: { 'X-Vendor': slug },
  fetch: (request) => {
    const abort = new AbortController();
    request.signal.addEventListener('abort', () => abort.abort());
    setTimeout(() => abort.abort(), TIMEOUT_MS);
    return fetch(request, { signal: abort.signal });
  },
});

/** Options for the routes under `/vendors/{slug}`. */
export const vendorPath = { params: { path: { slug } } };

/** The body of a successful call. Every failure becomes an `ApiError`. */
export async function reply<T>(call: Promise<{ data?: T; error?: unknown; response: Response }>): Promise<T> {
  const { data, error, response } = await call.catch(() => {
    throw new ApiError(0);
  });
  if (!response.ok)
    throw new ApiError(response.status, (error as { error?: ErrorDetail } | undefined)?.error);
  return data as T;
}

/** What the server said about a failure; empty for anything else. */
export function detailOf(error: unknown): Partial<ErrorDetail> {
  return error instanceof ApiError ? error.detail : {};
}

/** A session that had already ended counts as signed out. */
export async function endSession(path: '/api/v1/me/logout' | '/api/v1/staff/logout') {
  await reply(api.POST(path)).catch((error: unknown) => {
    if (!isSignedOut(error)) throw error;
  });
}

export function isSignedOut(error: unknown): boolean {
  return error instanceof ApiError && error.status === 401;
}
