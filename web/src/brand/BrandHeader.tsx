import type { ComponentChildren } from 'preact';
import type { Branding, Vendor } from '../api/types.ts';
import { BrandImage } from './BrandImage.tsx';

/** The vendor's logo or monogram, and its wordmark or name as the page's heading. */
export function BrandHeader({ vendor, children }: { vendor: Vendor; children?: ComponentChildren }) {
  const { trading_name: name, branding } = vendor;
  return (
    <header class="brand-header">
      <BrandLogo name={name} branding={branding} />
      <h1>
        <BrandImage class="brand-wordmark" src={branding.wordmark_url} alt={name}>
          <bdi>{name}</bdi>
        </BrandImage>
      </h1>
      {children}
    </header>
  );
}

export function BrandLogo({ name, branding }: { name: string; branding: Branding }) {
  return (
    <BrandImage class="brand-logo" src={branding.logo_url}>
      <span class="brand-logo monogram" aria-hidden="true">
        {monogram(name)}
      </span>
    </BrandImage>
  );
}

function monogram(name: string): string {
  const initials = name.split(/\s+/).flatMap((word) => /[\p{L}\p{N}]/u.exec(word) ?? []);
  return initials.slice(0, 2).join('').toUpperCase();
}
