import { remembered } from '../lib/storage.ts';
import { createStore } from '../lib/store.ts';

/** Each language under its own name. */
export const LANGUAGES = {
  en: 'English',
  es: 'Español',
  pt: 'Português',
  fr: 'Français',
  de: 'Deutsch',
  it: 'Italiano',
};

export type Language = keyof typeof LANGUAGES;

const choice = remembered<string>('language');

/** The reader's choice, else the first language of theirs that we have. */
function preferred(): Language | undefined {
  return [choice.read() ?? '', ...navigator.languages]
    .map((tag) => tag.split('-')[0] ?? '')
    .find((code): code is Language => Object.hasOwn(LANGUAGES, code));
}

export const language = createStore<Language>('en');

function show(code: Language) {
  document.documentElement.lang = code;
  language.set(code);
}

show(preferred() ?? 'en');

export function chooseLanguage(code: Language) {
  choice.write(code);
  show(code);
}

/** The vendor's language, for readers whose own we do not have. */
export function suggestLanguage(code: Language) {
  show(preferred() ?? code);
}

/** The page's language in the reader's own region, for dates and numbers. */
export function locale(): string {
  return navigator.languages.find((tag) => tag.startsWith(`${language.get()}-`)) ?? language.get();
}
