import { expect, test } from 'vitest';
import type { Entry } from './text.ts';

const files = import.meta.glob<Record<string, Entry>>('../**/{en,es,pt,fr,de,it}.json', {
  eager: true,
  import: 'default',
});

/** Each key with the placeholders of each of its forms. */
function outline(texts: Record<string, Entry> = {}) {
  const placeholders = (text: string) => text.match(/\{\w+\}/g)?.sort() ?? [];
  return Object.entries(texts).map(([key, entry]) => [
    key,
    (typeof entry === 'string' ? [entry] : [entry.one, entry.other]).map(placeholders),
  ]);
}

const translations = Object.keys(files).filter((path) => !path.endsWith('/en.json'));

test.each(translations)('%s has the keys and placeholders of the English text', (path) => {
  expect(outline(files[path])).toEqual(outline(files[path.replace(/\w+\.json$/, 'en.json')]));
});
