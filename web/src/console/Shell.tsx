import type { ComponentChildren, ComponentType } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { usePath } from '../app/router.ts';
import { commonText } from '../i18n/common/index.ts';
import { useText } from '../i18n/text.ts';
import { useOnline } from '../lib/page-state.ts';
import { OfflineBadge } from '../ui/Message.tsx';
import { PageLink } from '../ui/PageLink.tsx';
import { Heading } from './layout.tsx';
import { consoleText } from './text/index.ts';
import { Toast } from './Toast.tsx';
import './styles/index.css';

export interface SectionProps {
  /** The section's `path`, or the alias by which it was reached. */
  segment: string;
  /** The address's further segments, such as an item's id. */
  rest: string[];
}

export interface Section {
  /** Its segment of the address. The empty one is the console's home. */
  path: string;
  /** Other segments that it owns. */
  aliases?: string[];
  label: () => string;
  /** An SVG path, stroked, on a grid of 24. A section without one is left out of the menu. */
  icon?: string;
  Page: ComponentType<SectionProps>;
}

interface Props {
  /** The console's address, such as `/admin`. */
  root: string;
  sections: Section[];
  brand: ComponentChildren;
  /** At the foot of the menu: who is signed in, and the way out. */
  account: ComponentChildren;
  /** Stays above every page. */
  banner?: ComponentChildren;
}

/** A console's frame: a menu that is a sidebar on a laptop and folds away on a phone, and the section. */
export function Shell({ root, sections, brand, account, banner }: Props) {
  const t = useText(consoleText);
  const common = useText(commonText);
  const online = useOnline();
  const address = usePath();
  const [menuOpen, setMenuOpen] = useState(false);
  useEffect(() => setMenuOpen(false), [address]);

  const [first = '', ...rest] = address.slice(root.length + 1).split('/');
  const current = sections.find(({ path, aliases }) => path === first || aliases?.includes(first));
  return (
    <div class="shell">
      <header class="sidebar" data-open={menuOpen}>
        <div class="sidebar-top">
          <div class="brand">{brand}</div>
          <button class="button secondary" aria-expanded={menuOpen} onClick={() => setMenuOpen(!menuOpen)}>
            <Glyph path="M4 7h16M4 12h16M4 17h16" />
            {t('menu')}
          </button>
        </div>
        <nav aria-label={t('menu')} onClick={() => setMenuOpen(false)}>
          {sections.map(
            ({ path, label, icon }) =>
              icon && (
                <PageLink
                  key={path}
                  class="nav-link"
                  to={path ? `${root}/${path}` : root}
                  aria-current={path === current?.path ? 'page' : undefined}
                >
                  <Glyph path={icon} />
                  {label()}
                </PageLink>
              ),
          )}
        </nav>
        <div class="account">{account}</div>
      </header>
      <main>
        {banner}
        <div class="content">
          {!online && <OfflineBadge />}
          {current ? (
            <current.Page key={current.path} segment={first} rest={rest} />
          ) : (
            <Heading title={common('notFound')} />
          )}
        </div>
        <Toast />
      </main>
    </div>
  );
}

function Glyph({ path }: { path: string }) {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={path} />
    </svg>
  );
}

/** Links between a section's own pages. */
export function Tabs({ label, tabs }: { label: string; tabs: [to: string, label: string][] }) {
  const address = usePath();
  return (
    <nav class="tabs" aria-label={label}>
      {tabs.map(([to, name]) => (
        <PageLink key={to} class="tab" to={to} aria-current={to === address ? 'page' : undefined}>
          {name}
        </PageLink>
      ))}
    </nav>
  );
}
