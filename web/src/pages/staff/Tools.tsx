// What staff can choose before a scan. It lies under the picture, within a thumb's reach.

import { useText } from '../../i18n/text.ts';
import { staffText } from './text/index.ts';
import './tools.css';

const MOST_IN_A_ROW = 6;

interface ChoiceProps {
  most: number;
  value: number;
  disabled: boolean;
  onChange: (stamps: number) => void;
}

export function StampChoice({ most, value, disabled, onChange }: ChoiceProps) {
  const t = useText(staffText);
  const columns = most > MOST_IN_A_ROW ? Math.ceil(most / 2) : most;
  return (
    <div class="stamp-choice" role="group" aria-labelledby="stamp-choice" style={{ '--columns': columns }}>
      <p id="stamp-choice" class="muted small">
        {t('stampsToGive')}
      </p>
      {Array.from({ length: most }, (_, index) => index + 1).map((count) => (
        <button
          key={count}
          class="tool"
          aria-pressed={count === value}
          disabled={disabled}
          onClick={() => onChange(count)}
        >
          {count}
        </button>
      ))}
    </div>
  );
}

interface ToolProps {
  name: 'noStamp' | 'forgottenPhone';
  on: boolean;
  disabled: boolean;
  onChange: (on: boolean) => void;
}

export function Tool({ name, on, disabled, onChange }: ToolProps) {
  const t = useText(staffText);
  return (
    <button class="tool" aria-pressed={on} disabled={disabled} onClick={() => onChange(!on)}>
      {t(name)}
    </button>
  );
}
