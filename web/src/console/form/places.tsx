// Countries and time zones.

import { useMemo } from 'preact/hooks';
import type { Schemas } from '../../api/types.ts';
import { language } from '../../i18n/language.ts';
import { useText } from '../../i18n/text.ts';
import { countryChoices, countryName } from '../format.ts';
import { consoleText } from '../text/index.ts';
import { SelectField } from './choices.tsx';
import type { FieldProps } from './Frame.tsx';
import type { Binding } from './state.ts';

export function useCountries() {
  const shownIn = language.use();
  return useMemo(() => countryChoices(shownIn), [shownIn]);
}

export function CountryField(props: Binding<string> & { disabled?: boolean; hint?: string }) {
  const t = useText(consoleText);
  return <SelectField {...props} label={t('country')} required options={useCountries()} />;
}

export function TimeZoneField(props: Binding<string>) {
  const t = useText(consoleText);
  const zones = useMemo(
    () =>
      Object.fromEntries(Intl.supportedValuesOf('timeZone').map((zone) => [zone, zone.replaceAll('_', ' ')])),
    [],
  );
  return <SelectField {...props} label={t('timeZone')} required options={zones} />;
}

/** Whose phones may be sent messages: the vendor's own country, all, or a list. */
export function CountriesField({ value, onValue, newer, ...field }: FieldProps<Schemas['Countries']>) {
  const t = useText(consoleText);
  const countries = useCountries();
  const listed = typeof value === 'object' ? value.only : undefined;
  const kindOf = (countries: typeof value) => (typeof countries === 'object' ? 'only' : countries);
  return (
    <div class="stack tight">
      <SelectField<'own' | 'all' | 'only'>
        {...field}
        value={kindOf(value)}
        newer={newer && { value: kindOf(newer.value) }}
        onValue={(kind) => onValue(kind === 'only' ? { only: [] } : kind)}
        options={{ own: t('countries_own'), only: t('countries_only'), all: t('countries_all') }}
      />
      {listed && (
        <>
          <div class="actions">
            {listed.map((code) => (
              <button
                key={code}
                type="button"
                class="chip"
                aria-label={t('removeItem', { name: countryName(code) })}
                onClick={() => onValue({ only: listed.filter((other) => other !== code) })}
              >
                {countryName(code)} ×
              </button>
            ))}
          </div>
          <SelectField<string>
            label={t('addCountry')}
            value=""
            options={countries}
            onValue={(code) => onValue({ only: [...new Set([...listed, code])] })}
          />
        </>
      )}
    </div>
  );
}
