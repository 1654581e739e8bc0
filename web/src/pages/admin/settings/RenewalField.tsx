import { CheckField } from '../../../console/form/choices.tsx';
import { NumberField } from '../../../console/form/fields.tsx';
import type { Binding } from '../../../console/form/state.ts';
import { useText } from '../../../i18n/text.ts';
import { settingsText } from './text/index.ts';

const USUAL_DAYS = 365;

export function RenewalField({ name, value, onValue, problem }: Binding<number | null | undefined>) {
  const t = useText(settingsText);
  const isOn = typeof value === 'number';
  return (
    <>
      <CheckField
        label={t('renewSessions')}
        hint={t('renewSessionsHint')}
        value={isOn}
        onValue={(on) => onValue(on ? USUAL_DAYS : null)}
      />
      {isOn && (
        <div class="dependent">
          <NumberField
            {...{ name, value, onValue, problem }}
            label={t('session_renewal_days')}
            min={1}
            max={400}
          />
        </div>
      )}
    </>
  );
}
