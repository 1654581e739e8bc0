// A catalogue is one folder of JSON files, one per language. It is bundled with the page that imports it.

import { type Language, language } from './language.ts';

/** `{name}` is a placeholder. An entry with plural forms is chosen by the value `count`. */
export type Entry = string | { one: string; other: string };

export type Catalogue<Key extends string> = Record<Language, Record<Key, Entry>>;

export type Translate<Key extends string> = (key: Key, values?: Record<string, string | number>) => string;

/** English sets the keys; a language that lacks one does not compile. */
export function catalogue<Key extends string>(
  texts: { en: Record<Key, Entry> } & Catalogue<NoInfer<Key>>,
): Catalogue<Key> {
  return texts;
}

/** Translates into the language of the moment. Components call `useText`. */
export function translator<Key extends string>(texts: Catalogue<Key>): Translate<Key> {
  return (key, values = {}) => {
    const entry: Entry = texts[language.get()][key];
    const text = typeof entry === 'string' ? entry : entry[pluralForm(Number(values.count))];
    return text.replace(/\{(\w+)\}/g, (_, name: string) => String(values[name] ?? ''));
  };
}

export function useText<Key extends string>(texts: Catalogue<Key>): Translate<Key> {
  language.use();
  return translator(texts);
}

function pluralForm(count: number) {
  return new Intl.PluralRules(language.get()).select(count) === 'one' ? 'one' : 'other';
}
