import type { ComponentType } from 'preact';
import type { Vendor } from '../api/types.ts';

export interface PageProps {
  vendor: Vendor;
}

export type Page = ComponentType<PageProps>;

export interface Route {
  load: () => Promise<{ default: Page }>;
  /** The folder of the manifest to install from this page, when it is not the member's app. */
  app?: '/staff';
}

const join: Route = { load: () => import('../pages/join/JoinPage.tsx') };

/** By whole path, else by first segment. `PAGES` in `functions/site/src/pages.rs` lists the first segments. */
const routes = new Map<string, Route>([
  ['', join],
  ['login', join],
  ['login/verify', { load: () => import('../pages/link/LinkPage.tsx') }],
  ['login/password', { load: () => import('../pages/password/PasswordPage.tsx') }],
  ['account', { load: () => import('../pages/account/AccountPage.tsx') }],
  ['admin', { load: () => import('../pages/admin/AdminPage.tsx') }],
  ['card', { load: () => import('../pages/card/CardPage.tsx') }],
  ['connect', { load: () => import('../pages/connect/ConnectPage.tsx') }],
  ['portal', { load: () => import('../pages/portal/PortalPage.tsx') }],
  ['printed', { load: () => import('../pages/printed/PrintedPage.tsx') }],
  ['documents', { load: () => import('../pages/portal/DocumentsPage.tsx') }],
  ['staff', { load: () => import('../pages/staff/StaffPage.tsx'), app: '/staff' }],
]);

export function routeFor(path: string): Route | undefined {
  // A mail gateway may have moved a link's token into its path.
  return routes.get(path.slice(1).replace(/verify.*/, 'verify')) ?? routes.get(path.split('/')[1] ?? '');
}
