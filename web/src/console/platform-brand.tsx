// The installation's own look, for pages that belong to no vendor.

import { api, reply } from '../api/client.ts';
import { type Colors, themeOf } from '../brand/theme.ts';
import { Icon } from '../ui/Icon.tsx';
import { useLoad } from './load.ts';

/** Consoles keep this page colour whatever a vendor's, so that tags and charts stay readable. */
export const CONSOLE_BACKGROUND = '#f6f5f2';

const COLORS: Colors = {
  primary_color: '#14634f',
  secondary_color: '#0b332b',
  accent_color: '#fcd34d',
  background_color: CONSOLE_BACKGROUND,
  card_text_color: '#ffffff',
  card_style: 'GRADIENT',
};

export const PLATFORM_THEME = themeOf(COLORS);

export function usePlatform() {
  return useLoad(() => reply(api.GET('/api/v1/platform/public')));
}

export function PlatformBrand({ name }: { name: string | undefined }) {
  return (
    <>
      <span class="brand-logo monogram">
        <Icon name="check" />
      </span>
      <bdi>{name}</bdi>
    </>
  );
}
