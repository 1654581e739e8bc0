// Fields that are chosen from. `options` maps each value to its label, in the order to show.

import { useText } from '../../i18n/text.ts';
import { consoleText } from '../text/index.ts';
import { type FieldProps, Frame } from './Frame.tsx';

type ChoiceProps<Value extends string> = FieldProps<Value> & {
  options: Partial<Record<NoInfer<Value>, string>>;
};

export function SelectField<Value extends string>(
  props: ChoiceProps<Value> & { required?: boolean; disabled?: boolean },
) {
  const { options, value, onValue, required, disabled } = props;
  // A saved value that is no longer on offer must not silently turn into the first option.
  const shown = Object.hasOwn(options, value) ? options : { [value]: value, ...options };
  return (
    <Frame field={props} show={(newer) => options[newer] ?? newer}>
      {(wiring) => (
        <select
          {...wiring}
          {...{ required, disabled, value }}
          class="input"
          onChange={(event) => onValue(event.currentTarget.value as Value)}
        >
          {Object.entries<string | undefined>(shown).map(([option, label]) => (
            <option key={option} value={option}>
              {label}
            </option>
          ))}
        </select>
      )}
    </Frame>
  );
}

/** Radio buttons as cards, each with an optional line of explanation. */
export function CardsField<Value extends string>(
  props: ChoiceProps<Value> & { details?: Record<NoInfer<Value>, string> },
) {
  const { options, details, value, onValue } = props;
  return (
    <Frame field={props} show={(newer) => options[newer] ?? newer} group>
      {({ id, name }) => (
        <div class={details ? 'cards detailed' : 'cards'}>
          {(Object.keys(options) as Value[]).map((option) => (
            <label key={option}>
              <input
                type="radio"
                name={name ?? id}
                checked={option === value}
                onChange={() => onValue(option)}
              />
              <span>
                <strong>{options[option]}</strong>
                {details && <span class="muted small">{details[option]}</span>}
              </span>
            </label>
          ))}
        </div>
      )}
    </Frame>
  );
}

export function CheckField(props: FieldProps<boolean>) {
  const t = useText(consoleText);
  const { label, value, onValue } = props;
  return (
    <Frame field={props} show={(newer) => t(newer ? 'on' : 'off')} bare>
      {(wiring) => (
        <label class="checkbox">
          <input
            {...wiring}
            type="checkbox"
            checked={value}
            onChange={(event) => onValue(event.currentTarget.checked)}
          />
          {label}
        </label>
      )}
    </Frame>
  );
}
