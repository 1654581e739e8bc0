import type { ComponentChildren } from 'preact';
import './styles/index.css';

interface Props {
  brand: ComponentChildren;
  footer?: ComponentChildren;
  children: ComponentChildren;
}

/** The frame of a page before signing in: a name above one panel. */
export function Entrance({ brand, footer, children }: Props) {
  return (
    <main class="page entrance">
      <div class="brand">{brand}</div>
      <div class="panel">{children}</div>
      {footer}
    </main>
  );
}
