// The member pages come with English alone. Their words in each other language are one more file, a pack.

export type Pack = typeof import('./de.ts');

const files = import.meta.glob<Pack>(['./*.ts', '!./index.ts']);

/** Those that have arrived, by language. */
export const packs: Partial<Record<string, Pack>> = {};

/** A pack that cannot be fetched leaves the page in English, and is asked for again at the next choice. */
export async function loadPack(code: string): Promise<void> {
  packs[code] ??= await files[`./${code}.ts`]?.().catch(() => undefined);
}
