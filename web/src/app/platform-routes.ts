// Pages that belong to no vendor. `PLATFORM_PAGES` in `functions/site/src/pages.rs` lists the same names.

import type { ComponentType } from 'preact';
import { basePath } from './site.ts';

export interface PlatformRoute {
  load: () => Promise<{ default: ComponentType }>;
}

/** It also shows `/` on a host that is no vendor's. */
export const ownerRoute: PlatformRoute = { load: () => import('../pages/owner/OwnerPage.tsx') };

export const offlineHomeRoute: PlatformRoute = { load: () => import('../pages/owner/OfflineHome.tsx') };

const routes = new Map<string, PlatformRoute>([
  ['owner', ownerRoute],
  // The server gives the app only for `/api/docs`.
  ['api', { load: () => import('../pages/reference/ReferencePage.tsx') }],
  ['platform-admin', { load: () => import('../pages/platform/PlatformPage.tsx') }],
]);

export function platformRouteFor(path: string): PlatformRoute | undefined {
  return basePath ? undefined : routes.get(path.split('/')[1] ?? '');
}
