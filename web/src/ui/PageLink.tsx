import type { ComponentChildren } from 'preact';
import { navigate } from '../app/router.ts';
import { basePath } from '../app/site.ts';

interface Props {
  /** Within the vendor's pages, such as `/card`. */
  to: string;
  class?: string;
  'aria-label'?: string;
  'aria-current'?: 'page' | 'step';
  children: ComponentChildren;
}

/** A link to another of the vendor's pages, followed without a page load. */
export function PageLink({ to, ...anchor }: Props) {
  return (
    <a
      class="link"
      {...anchor}
      href={basePath + to}
      onClick={(event) => {
        if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
        event.preventDefault();
        navigate(to);
      }}
    />
  );
}
