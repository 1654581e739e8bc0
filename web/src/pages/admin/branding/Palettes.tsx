import type { Branding } from '../../../api/types.ts';
import { useText } from '../../../i18n/text.ts';
import { brandText } from './text/index.ts';

/** Primary, secondary, accent and background. */
const PALETTES = {
  blue: ['#1d4ed8', '#172554', '#fbbf24', '#f8fafc'],
  green: ['#166534', '#052e16', '#d9f99d', '#f5faf3'],
  brown: ['#7c2d12', '#431407', '#fdba74', '#fffbeb'],
  red: ['#be123c', '#4c0519', '#fecdd3', '#fff7f7'],
  purple: ['#6d28d9', '#2e1065', '#f9a8d4', '#faf7ff'],
  black: ['#3f3f46', '#18181b', '#facc15', '#111113'],
} as const;

interface Props {
  current: Branding;
  onChoose: (colors: Partial<Branding>) => void;
}

/** Colours that go together, for an owner who has none in mind. */
export function Palettes({ current, onChoose }: Props) {
  const t = useText(brandText);
  return (
    <fieldset class="field">
      <legend>{t('palette')}</legend>
      <div class="palettes">
        {(Object.keys(PALETTES) as (keyof typeof PALETTES)[]).map((name) => {
          const [primary_color, secondary_color, accent_color, background_color] = PALETTES[name];
          return (
            <button
              key={name}
              type="button"
              aria-label={t(name)}
              aria-pressed={current.primary_color === primary_color}
              style={{ '--main': primary_color, '--dot': accent_color }}
              onClick={() =>
                onChoose({
                  primary_color,
                  secondary_color,
                  accent_color,
                  background_color,
                  card_text_color: '#ffffff',
                })
              }
            />
          );
        })}
      </div>
    </fieldset>
  );
}
