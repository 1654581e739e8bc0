import type { Vendor } from '../api/types.ts';
import { slug } from '../app/site.ts';
import { themeOf } from './theme.ts';

/** Gives the document the vendor's colours, name, icons and manifest. */
export function applyBrand(vendor: Vendor, app = '') {
  const theme = themeOf(vendor.branding);
  for (const [name, color] of Object.entries(theme)) document.documentElement.style.setProperty(name, color);
  document.querySelector('meta[name=theme-color]')?.setAttribute('content', theme['--page']);
  document.title = vendor.trading_name;

  setLink('manifest', `/v/${slug}${app}/manifest.webmanifest`);
  setLink('icon', `/v/${slug}${app}/icons/192.png`);
  setLink('apple-touch-icon', `/v/${slug}${app}/icons/180.png`);
}

function setLink(rel: string, href: string) {
  const link = document.querySelector<HTMLLinkElement>(`link[rel=${rel}]`) ?? document.createElement('link');
  if (link.getAttribute('href') !== href) document.head.append(Object.assign(link, { rel, href }));
}
