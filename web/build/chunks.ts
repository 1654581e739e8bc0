import type { Rolldown } from 'vite';

/** Every chunk a browser fetches to show these pages: the entry, the pages, and their static imports. */
export function chunksFor(pages: string[], bundle: Rolldown.OutputBundle): Rolldown.OutputChunk[] {
  const chunks = Object.values(bundle).filter((file) => file.type === 'chunk');
  const needed = new Set(chunks.filter((chunk) => chunk.isEntry));
  for (const page of pages) {
    const chunk = chunks.find(({ moduleIds }) => moduleIds.some((id) => id.endsWith(page)));
    if (!chunk) throw new Error(`${page} is not in the bundle`);
    needed.add(chunk);
  }
  // A set's iterator also visits what is added on the way.
  for (const { imports } of needed) {
    for (const chunk of chunks) if (imports.includes(chunk.fileName)) needed.add(chunk);
  }
  return [...needed];
}

/** The member pages' words in each language but English. A browser fetches one at most. */
export function languagePacks(bundle: Rolldown.OutputBundle): Rolldown.OutputChunk[] {
  const chunks = Object.values(bundle).filter((file) => file.type === 'chunk');
  return chunks.filter(({ facadeModuleId }) => /i18n\/packs\/\w\w\.ts$/.test(facadeModuleId ?? ''));
}
