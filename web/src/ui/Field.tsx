import type { ComponentChildren, InputHTMLAttributes } from 'preact';
import { useId } from 'preact/hooks';
import { ErrorText } from './Message.tsx';

interface Props {
  label: string;
  value: string;
  onValue: (value: string) => void;
  error?: string | false;
  /** A control that shares the input's row. */
  before?: ComponentChildren;
}

/** A labelled text input with its error beside it. */
export function Field({ label, onValue, error, before, ...input }: Props & InputHTMLAttributes) {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <div class="field-row">
        {before}
        <input
          {...input}
          id={id}
          class="input"
          aria-invalid={Boolean(error)}
          aria-describedby={error ? `${id}-error` : undefined}
          onInput={(event) => onValue(event.currentTarget.value)}
        />
      </div>
      <ErrorText id={`${id}-error`}>{error}</ErrorText>
    </div>
  );
}
