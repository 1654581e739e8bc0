// The ways into and out of a member's pages.

import { endSession, isSignedOut, reply } from '../api/client.ts';
import type { Vendor } from '../api/types.ts';
import { forgetMember } from '../lib/storage.ts';
import { redirect } from './router.ts';
import { routeFor } from './routes.ts';
import { basePath } from './site.ts';

/** Where a signed-in member starts. */
export function homeOf(vendor: Vendor): string {
  return vendor.program ? '/card' : vendor.has_portal ? '/portal' : '/account';
}

/** The sign-in page, which afterwards leads to `next`: a whole path, as in the address bar. */
export function signInPage(next?: string): string {
  return next ? `/login?${new URLSearchParams({ next })}` : '/login';
}

/** For a page that finds it has no session. */
export function signInAndReturn() {
  forgetMember();
  redirect(signInPage(location.pathname + location.search));
}

/** Like `reply`, but a member whose session has ended is sent to sign in. */
export const memberReply: typeof reply = (call) =>
  reply(call).catch((error: unknown) => {
    if (isSignedOut(error)) signInAndReturn();
    throw error;
  });

export async function signOut() {
  await endSession('/api/v1/me/logout');
  forgetMember();
  redirect(signInPage());
}

/** The address's `?next=`, or the page that an invitation names. Unchecked: anyone can write it into a link. */
export function requestedNext(): string | undefined {
  const query = new URLSearchParams(location.search);
  if (query.get('redirect') !== 'documents') return query.get('next') ?? undefined;
  const place = `${query.get('doctype')?.toLowerCase() ?? ''}/${query.get('userDocNo') ?? ''}`;
  const namesOne = query.get('action') === 'openDocument' && /^[a-z]+\/\d+$/.test(place);
  return `${basePath}/documents${namesOne ? `/by-number/${place}` : ''}`;
}

/**
 * Leaves the sign-in pages for the server's `next`. Where the server has none, as after a password, the
 * address's own is followed if it names one of this vendor's pages.
 */
export function goOn(vendor: Vendor, serverNext?: string | null) {
  const next = serverNext ?? requestedNext();
  const url = next?.startsWith('/') ? new URL(location.origin + next) : undefined;
  const page = url?.pathname.startsWith(`${basePath}/`) ? url.pathname.slice(basePath.length) : '//';
  if (url && !page.startsWith('//') && routeFor(page)) redirect(page + url.search + url.hash);
  else if (serverNext) location.replace(serverNext);
  else redirect(homeOf(vendor));
}
