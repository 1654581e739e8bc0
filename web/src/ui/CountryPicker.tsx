import { useMemo } from 'preact/hooks';
import { commonText } from '../i18n/common/index.ts';
import { language } from '../i18n/language.ts';
import { useText } from '../i18n/text.ts';
import { Icon } from './Icon.tsx';

/** By ISO country code. `vite.config.ts` fills it in. */
declare const CALLING_CODES: Record<string, number>;

const callingCodes = CALLING_CODES;

/** The phone's own list of choices, behind a compact flag and calling code. */
export function CountryPicker({ value, onChange }: { value: string; onChange: (country: string) => void }) {
  const t = useText(commonText);
  const shownIn = language.get();
  const options = useMemo(() => {
    const names = new Intl.DisplayNames(shownIn, { type: 'region' });
    const { compare } = new Intl.Collator(shownIn);
    return Object.entries(callingCodes)
      .map(([country, code]) => ({ country, label: `${names.of(country) ?? country} +${code}` }))
      .sort((first, second) => compare(first.label, second.label))
      .map(({ country, label }) => (
        <option key={country} value={country}>
          {label}
        </option>
      ));
  }, [shownIn]);

  return (
    <div class="input country-picker">
      <span aria-hidden="true">
        {flagOf(value)} +{callingCodes[value]}
      </span>
      <Icon name="chevron" />
      <select
        aria-label={t('country')}
        value={value}
        onChange={(event) => onChange(event.currentTarget.value)}
      >
        {options}
      </select>
    </div>
  );
}

/** A flag emoji is its country's two letters, as regional indicator symbols. */
function flagOf(country: string): string {
  return country.replace(/[A-Z]/g, (letter) => String.fromCodePoint(0x1f1a5 + letter.charCodeAt(0)));
}
