import { Copyable } from '../../../console/ActionButton.tsx';
import { useClose } from '../../../console/Dialog.tsx';
import { CheckField } from '../../../console/form/choices.tsx';
import type { Binding } from '../../../console/form/state.ts';
import { consoleText } from '../../../console/text/index.ts';
import { useText } from '../../../i18n/text.ts';
import { connectionsText } from './text/index.ts';

type Key = keyof typeof connectionsText.en;

/** Checkboxes for a list of values, each of which has a text under its own name. */
export function SeveralField<Value extends Key>(
  props: Binding<Value[]> & { label: string; options: readonly Value[] },
) {
  const t = useText(connectionsText);
  const { label, options, value, onValue } = props;
  return (
    <fieldset class="field">
      <legend>{label}</legend>
      <div class="stack">
        {options.map((option) => (
          <CheckField
            key={option}
            label={t(option)}
            hint={option}
            value={value.includes(option)}
            onValue={(on) =>
              onValue(options.filter((other) => (other === option ? on : value.includes(other))))
            }
          />
        ))}
      </div>
    </fieldset>
  );
}

/** In place of the form that made it. */
export function ShownOnce({ secret }: { secret: string }) {
  const t = useText(connectionsText);
  const kit = useText(consoleText);
  return (
    <div class="stack">
      <p class="notice warning" role="status">
        {t('shownOnce')}
      </p>
      <Copyable text={secret} />
      <button class="button" onClick={useClose()}>
        {kit('done')}
      </button>
    </div>
  );
}
