// Fields that are typed into.

import type { InputHTMLAttributes } from 'preact';
import { useState } from 'preact/hooks';
import { useText } from '../../i18n/text.ts';
import { formatNumber } from '../format.ts';
import { consoleText } from '../text/index.ts';
import { type FieldProps, Frame } from './Frame.tsx';
import { readNumber } from './numbers.ts';

type Attributes = Pick<
  InputHTMLAttributes,
  'required' | 'maxLength' | 'minLength' | 'placeholder' | 'autocomplete' | 'inputMode' | 'pattern' | 'title'
> & {
  type?: 'text' | 'password' | 'search' | 'tel' | 'date' | 'datetime-local';
  verbatim?: boolean;
  /** What is wrong with the value. It keeps the form from being sent. */
  objection?: string;
};

type TextProps = Omit<FieldProps<string>, 'value' | 'newer'> &
  Pick<FieldProps<string | null>, 'value' | 'newer'> &
  Attributes;

const orEmpty = (value: string | null) => value ?? '';

/** `verbatim` is for addresses and the like, which a phone's keyboard must not correct. */
export function TextField(props: TextProps) {
  const { type = 'text', autocomplete = 'off', verbatim, value, onValue, objection = '' } = props;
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
          ref={(input) => input?.setCustomValidity(objection)}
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

/**
 * A whole number. While the field holds none its value is `NaN`, and the form does not submit.
 * Not `type="number"`, which reads `1.000` as 1 and `1,5` as 15 whatever the page's language.
 */
export function NumberField(props: FieldProps<number> & { min: number; max: number }) {
  const t = useText(consoleText);
  const { value, onValue, newer, min, max } = props;
  const [typed, setTyped] = useState('');
  const fits = value >= min && value <= max;
  const textOf = (number: number) => (Number.isNaN(number) ? '' : String(number));
  return (
    <TextField
      {...props}
      inputMode="numeric"
      required
      value={Object.is(readNumber(typed, 0), value) ? typed : textOf(value)}
      newer={newer && { value: textOf(newer.value) }}
      onValue={(text) => {
        setTyped(text);
        onValue(readNumber(text, 0));
      }}
      objection={fits ? '' : t('outOfRange', { min: formatNumber(min), max: formatNumber(max) })}
    />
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
