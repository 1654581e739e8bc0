// The parts that a console's pages are put together from.

import type { ComponentChildren } from 'preact';
import { useEffect, useId, useRef } from 'preact/hooks';

interface Props {
  title: string;
  /** A line under the title. */
  detail?: ComponentChildren;
  actions?: ComponentChildren;
  children?: ComponentChildren;
}

/** A page's heading, which also names the tab and takes the focus when the page opens. */
export function Heading({ title, detail, actions, children }: Props) {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    document.title = title;
    if (!document.activeElement?.closest('form')) heading.current?.focus({ preventScroll: true });
  }, [title]);
  return (
    <header class="heading">
      <div>
        {children}
        <h1 ref={heading} tabIndex={-1}>
          <bdi>{title}</bdi>
        </h1>
        {detail && <p class="muted">{detail}</p>}
      </div>
      {actions && <div class="actions">{actions}</div>}
    </header>
  );
}

export function Panel({ title, detail, actions, children }: Props) {
  const id = useId();
  return (
    <section class="panel" aria-labelledby={id}>
      <header class="heading">
        <div>
          <h2 id={id}>{title}</h2>
          {detail && <p class="muted small">{detail}</p>}
        </div>
        {actions && <div class="actions">{actions}</div>}
      </header>
      {children}
    </section>
  );
}

export type Tone = 'good' | 'warning' | 'bad' | 'plain';

export function Tag({ tone = 'plain', children }: { tone?: Tone; children: string }) {
  return <span class={`tag ${tone}`}>{children}</span>;
}

/** Labelled values. One without a value is left out. */
export function Facts({ items }: { items: [label: string, value: ComponentChildren][] }) {
  return (
    <dl class="facts">
      {items.map(
        ([label, value]) =>
          value && (
            <div key={label}>
              <dt>{label}</dt>
              <dd>{value}</dd>
            </div>
          ),
      )}
    </dl>
  );
}
