import type { ComponentChildren } from 'preact';
import type { Vendor } from '../../api/types.ts';
import { BrandHeader } from '../../brand/BrandHeader.tsx';
import { useOnline } from '../../lib/page-state.ts';
import { Footer } from '../../ui/Footer.tsx';
import { OfflineBadge } from '../../ui/Message.tsx';
import { BannerIfForApp } from '../connect/BannerIfForApp.tsx';
import './join.css';

export function SignInFrame({ vendor, children }: { vendor: Vendor; children: ComponentChildren }) {
  const online = useOnline();
  return (
    <main class="page">
      <BrandHeader vendor={vendor}>{!online && <OfflineBadge />}</BrandHeader>
      <BannerIfForApp vendor={vendor} />
      {children}
      <Footer />
    </main>
  );
}
