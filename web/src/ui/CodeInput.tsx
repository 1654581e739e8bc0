import { useEffect, useRef } from 'preact/hooks';
import { codeIn, digitsOf } from '../lib/digits.ts';

export const CODE_LENGTH = 6;

interface Props {
  label: string;
  value: string;
  onValue: (code: string) => void;
  invalid: boolean;
  describedBy: string;
}

/** Six boxes drawn under one real input, so that paste, backspace, autofill and screen readers just work. */
export function CodeInput({ label, value, onValue, invalid, describedBy }: Props) {
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => input.current?.focus(), []);

  return (
    <div class="code-input">
      <input
        ref={input}
        aria-label={label}
        aria-invalid={invalid}
        aria-describedby={describedBy}
        inputMode="numeric"
        autocomplete="one-time-code"
        value={value}
        onInput={({ currentTarget: field }) => {
          // A keyboard's clipboard inserts a whole message without a paste event.
          // No `maxlength`: it would cut "042 917" short before the space is dropped.
          field.value = /\p{L}/u.test(field.value)
            ? (codeIn(field.value, CODE_LENGTH) ?? value)
            : digitsOf(field.value).slice(0, CODE_LENGTH);
          onValue(field.value);
        }}
        onPaste={(event) => {
          const code = codeIn(event.clipboardData?.getData('text') ?? '', CODE_LENGTH);
          if (!code) return;
          event.preventDefault();
          onValue(code);
        }}
        // The caret is invisible, so it stays where the highlighted box says it is.
        onClick={({ currentTarget: field }) => field.setSelectionRange(value.length, value.length)}
      />
      {Array.from({ length: CODE_LENGTH }, (_, index) => (
        <span key={index} aria-hidden="true" class={index === value.length ? 'next' : undefined}>
          {value[index]}
        </span>
      ))}
    </div>
  );
}
