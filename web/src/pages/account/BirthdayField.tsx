import { useId, useState } from 'preact/hooks';
import { locale } from '../../i18n/language.ts';
import { useText } from '../../i18n/text.ts';
import { digitsOf } from '../../lib/digits.ts';
import { Icon } from '../../ui/Icon.tsx';
import { ErrorText } from '../../ui/Message.tsx';
import { birthdayOf, type BirthdayParts, partsOf } from './birthday.ts';
import { accountText } from './text/index.ts';

interface Props {
  initial: string | null;
  invalid: boolean;
  onChange: (birthday: string) => void;
}

/** Three controls, since a date input cannot do without the year. */
export function BirthdayField({ initial, invalid, onChange }: Props) {
  const t = useText(accountText);
  const noteId = useId();
  const [parts, setParts] = useState(() => partsOf(initial));
  const months = new Intl.DateTimeFormat(locale(), { month: 'long', calendar: 'gregory' });
  const state = { 'aria-invalid': invalid, 'aria-describedby': noteId };

  function edit(change: Partial<BirthdayParts>) {
    const changed = { ...parts, ...change };
    setParts(changed);
    onChange(birthdayOf(changed));
  }

  const choice = (part: 'day' | 'month', length: number, nameOf: (index: number) => string | number) => (
    <div class="select">
      <select
        {...state}
        class="input"
        aria-label={t(part)}
        autocomplete={`bday-${part}`}
        value={parts[part]}
        onChange={(event) => edit({ [part]: event.currentTarget.value })}
      >
        <option value="">{t(part)}</option>
        {Array.from({ length }, (_, index) => (
          <option key={index} value={String(index + 1).padStart(2, '0')}>
            {nameOf(index)}
          </option>
        ))}
      </select>
      <Icon name="chevron" />
    </div>
  );

  return (
    <fieldset class="birthday">
      <legend>{t('birthday')}</legend>
      {choice('day', 31, (index) => index + 1)}
      {choice('month', 12, (index) => months.format(new Date(2000, index, 15)))}
      <input
        {...state}
        class="input"
        aria-label={t('year')}
        placeholder={t('year')}
        inputMode="numeric"
        autocomplete="bday-year"
        value={parts.year}
        onInput={({ currentTarget: field }) => {
          field.value = digitsOf(field.value).slice(0, 4);
          edit({ year: field.value });
        }}
      />
      {invalid ? (
        <ErrorText id={noteId}>{t('invalidBirthday')}</ErrorText>
      ) : (
        <p id={noteId} class="muted small">
          {t('yearOptional')}
        </p>
      )}
      {birthdayOf(parts) && (
        <button type="button" class="link" onClick={() => edit(partsOf(null))}>
          {t('clearBirthday')}
        </button>
      )}
    </fieldset>
  );
}
