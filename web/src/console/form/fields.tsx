// Fields that are typed into.

import type { InputHTMLAttributes } from 'preact';
import { useText } from '../../i18n/text.ts';
import { consoleText } from '../text/index.ts';
import { type FieldProps, Frame } from './Frame.tsx';

type Attributes = Pick<
  InputHTMLAttributes,
  'required' | 'maxLength' | 'minLength' | 'placeholder' | 'autocomplete' | 'inputMode' | 'pattern' | 'title'
> & { type?: 'text' | 'password' | 'search' | 'tel' | 'date' | 'datetime-local'; verbatim?: boolean };

type TextProps = Omit<FieldProps<string>, 'value' | 'newer'> &
  Pick<FieldProps<string | null>, 'value' | 'newer'> &
  Attributes;

const orEmpty = (value: string | null) => value ?? '';

/** `verbatim` is for addresses and the like, which a phone's keyboard must not correct. */
export function TextField(props: TextProps) {
  const { type = 'text', autocomplete = 'off', verbatim, value, onValue } = props;
  const { required, maxLength, minLength, placeholder, inputMode, pattern, title } = props;
  // Preact's types pair each input type with its roles, and so take no union.
  const kind = type as 'text';
  return (
    <Frame field={props} show={orEmpty}>
      {(wiring) => (
        <input
          {...wiring}
          {...{ required, maxLength, minLength, placeholder, inputMode, pattern, title, autocomplete }}
          {...(verbatim && { autocapitalize: 'none', spellcheck: false })}
          class="input"
          type={kind}
          value={orEmpty(value)}
          onInput={(event) => onValue(event.currentTarget.value)}
        />
      )}
    </Frame>
  );
}

/** Not `type="email"`, which refuses addresses that the server takes. */
export function EmailField(props: Omit<TextProps, 'label'> & { label?: string }) {
  const t = useText(consoleText);
  return <TextField label={t('email')} inputMode="email" verbatim invalid={t('invalidEmail')} {...props} />;
}

export function NewPasswordField(props: TextProps) {
  const t = useText(consoleText);
  return (
    <TextField
      type="password"
      autocomplete="new-password"
      minLength={10}
      hint={t('passwordHint')}
      invalid={t('weakPassword')}
      {...props}
    />
  );
}

export function TextArea(props: FieldProps<string> & { maxLength?: number; rows?: number }) {
  const { value, onValue, maxLength, rows = 3 } = props;
  return (
    <Frame field={props}>
      {(wiring) => (
        <textarea
          {...wiring}
          {...{ maxLength, rows, value }}
          class="input"
          onInput={(event) => onValue(event.currentTarget.value)}
        />
      )}
    </Frame>
  );
}

/** A whole number. While the field is empty its value is `NaN`, and the form does not submit. */
export function NumberField(props: FieldProps<number> & { min: number; max: number }) {
  const { value, onValue, min, max } = props;
  return (
    <Frame field={props}>
      {(wiring) => (
        <input
          {...wiring}
          {...{ min, max }}
          class="input"
          type="number"
          inputMode="numeric"
          required
          value={Number.isNaN(value) ? '' : value}
          onInput={(event) => onValue(event.currentTarget.valueAsNumber)}
        />
      )}
    </Frame>
  );
}

export function ColorField(props: FieldProps<string>) {
  const t = useText(consoleText);
  const { value, onValue, label } = props;
  return (
    <Frame field={props}>
      {(wiring) => (
        <div class="field-row">
          <input
            class="swatch"
            type="color"
            aria-label={t('pickColor', { label })}
            value={isColor(value) ? value : '#000000'}
            onInput={(event) => onValue(event.currentTarget.value)}
          />
          <input
            {...wiring}
            class="input"
            required
            pattern="#[0-9a-fA-F]{6}"
            title={t('invalidColor')}
            spellcheck={false}
            value={value}
            onInput={(event) => onValue(event.currentTarget.value.trim().replace(/^(?=[^#])/, '#'))}
          />
        </div>
      )}
    </Frame>
  );
}

export function isColor(text: string): boolean {
  return /^#[\da-f]{6}$/i.test(text);
}
