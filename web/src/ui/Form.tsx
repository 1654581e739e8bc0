import type { ComponentChildren } from 'preact';

interface Props {
  class?: string;
  onSubmit: () => void;
  children: ComponentChildren;
}

/** A panel that is a real form, which Enter submits and password managers recognise. */
export function Form({ class: extra = '', onSubmit, children }: Props) {
  return (
    <form
      class={`panel ${extra}`}
      method="post"
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit();
      }}
    >
      {children}
    </form>
  );
}
