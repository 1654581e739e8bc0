import { Frame } from '../../../console/form/Frame.tsx';
import type { Binding } from '../../../console/form/state.ts';
import { useText } from '../../../i18n/text.ts';
import { digitsOf } from '../../../lib/digits.ts';
import { birthdayOf, type BirthdayParts, monthName } from './birthday.ts';
import { membersText } from './text/index.ts';
import './members.css';

const upTo = (last: number) => Array.from({ length: last }, (_, index) => String(index + 1).padStart(2, '0'));

/** Not `type="date"`, which insists on a year. */
export function BirthdayField(props: Binding<BirthdayParts>) {
  const t = useText(membersText);
  const { value, onValue } = props;
  return (
    <Frame field={{ ...props, label: t('birthday'), invalid: t('invalidBirthday') }} show={birthdayOf} group>
      {({ id, ...wiring }) => {
        const select = (part: 'day' | 'month', last: number, label: (option: string) => string | number) => (
          <select
            {...wiring}
            id={`${id}-${part}`}
            class="input"
            aria-label={t(part)}
            value={value[part]}
            onChange={(event) => onValue({ ...value, [part]: event.currentTarget.value })}
          >
            <option value="">{t(part)}</option>
            {upTo(last).map((option) => (
              <option key={option} value={option}>
                {label(option)}
              </option>
            ))}
          </select>
        );
        return (
          <div class="birthday-parts">
            {select('day', 31, Number)}
            {select('month', 12, monthName)}
            <input
              {...wiring}
              class="input"
              inputMode="numeric"
              autocomplete="off"
              maxLength={4}
              aria-label={t('year')}
              placeholder={t('year')}
              value={value.year}
              onInput={(event) => onValue({ ...value, year: digitsOf(event.currentTarget.value) })}
            />
          </div>
        );
      }}
    </Frame>
  );
}
