import { remembered } from '../lib/storage.ts';
import { createStore } from '../lib/store.ts';
import { loadPack } from './packs/index.ts';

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

/** False while a page's first words are on their way, so that it is not shown in English first. */
export const wordsReady = createStore(true);

let wanted: Language = 'en';

async function show(code: Language) {
  wanted = code;
  document.documentElement.lang = code;
  if (code !== 'en') await loadPack(code);
  if (code !== wanted) return;
  language.set(code);
  wordsReady.set(true);
}

function startIn(code: Language) {
  if (code === wanted) return;
  wordsReady.set(false);
  void show(code);
}

startIn(preferred() ?? 'en');

export function chooseLanguage(code: Language) {
  choice.write(code);
  void show(code);
}

/** The vendor's language, for readers whose own we do not have. */
export function suggestLanguage(code: Language) {
  startIn(preferred() ?? code);
}

/** The page's language in the reader's own region, for dates and numbers. */
export function locale(): string {
  return navigator.languages.find((tag) => tag.startsWith(`${language.get()}-`)) ?? language.get();
}
