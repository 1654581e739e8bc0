// A catalogue is one folder of JSON files, one per language. It is bundled with the page that imports it.

import { type Language, language } from './language.ts';
import { type Pack, packs } from './packs/index.ts';

/** `{name}` is a placeholder. An entry with plural forms is chosen by the value `count`. */
export type Entry = string | { one: string; other: string };

type Texts<Key extends string> = Record<Key, Entry>;

export type Catalogue<Key extends string> = {
  en: Texts<Key>;
  in: (code: Language) => Texts<Key> | undefined;
};

export type Translate<Key extends string> = (key: Key, values?: Record<string, string | number>) => string;

/** English sets the keys; a language that lacks one does not compile. */
export function catalogue<Key extends string>(
  texts: { en: Texts<Key> } & Record<Language, Texts<NoInfer<Key>>>,
): Catalogue<Key> {
  return { en: texts.en, in: (code) => texts[code] };
}

/** For the member pages, which load only the language that they show. */
export function packedCatalogue<Name extends keyof Pack>(
  name: Name,
  en: Texts<keyof Pack[Name] & string>,
): Catalogue<keyof Pack[Name] & string> {
  return { en, in: (code) => packs[code]?.[name] as typeof en | undefined };
}

/** Translates into the language of the moment, or into a `fixed` one. Components call `useText`. */
export function translator<Key extends string>(texts: Catalogue<Key>, fixed?: Language): Translate<Key> {
  return (key, values = {}) => {
    const code = fixed ?? language.get();
    const entry: Entry = (texts.in(code) ?? texts.en)[key];
    const text = typeof entry === 'string' ? entry : entry[pluralForm(code, Number(values.count))];
    return text.replace(/\{(\w+)\}/g, (_, name: string) => String(values[name] ?? ''));
  };
}

export function useText<Key extends string>(texts: Catalogue<Key>): Translate<Key> {
  language.use();
  return translator(texts);
}

function pluralForm(code: Language, count: number) {
  return new Intl.PluralRules(code).select(count) === 'one' ? 'one' : 'other';
}
