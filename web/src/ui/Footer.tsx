import type { ComponentChildren } from 'preact';
import { commonText } from '../i18n/common/index.ts';
import { chooseLanguage, type Language, language, LANGUAGES } from '../i18n/language.ts';
import { useText } from '../i18n/text.ts';

/** The language picker, and the page's own quiet actions. */
export function Footer({ children }: { children?: ComponentChildren }) {
  const t = useText(commonText);
  return (
    <footer class="footer">
      <select
        class="quiet"
        aria-label={t('language')}
        value={language.get()}
        onChange={(event) => chooseLanguage(event.currentTarget.value as Language)}
      >
        {Object.entries(LANGUAGES).map(([code, name]) => (
          <option key={code} value={code} lang={code}>
            {name}
          </option>
        ))}
      </select>
      {children}
    </footer>
  );
}
