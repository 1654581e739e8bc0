import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { type Plugin, transformWithOxc } from 'vite';
import { chunksFor, languagePacks } from './chunks.ts';

const SOURCE = new URL('../service-worker/worker.ts', import.meta.url);

/** Emits `sw.js`, which knows this build's version and the files these pages need offline. */
export function serviceWorker(pages: string[]): Plugin {
  return {
    name: 'service-worker',
    enforce: 'post',
    async generateBundle(_, bundle) {
      const files = [...chunksFor(pages, bundle), ...languagePacks(bundle)].flatMap((chunk) => [
        chunk.fileName,
        ...(chunk.viteMetadata?.importedCss ?? []),
      ]);
      const build = {
        version: createHash('sha256').update(Object.keys(bundle).sort().join()).digest('hex').slice(0, 12),
        assets: [...new Set(files)].map((file) => `/${file}`),
      };
      const { code } = await transformWithOxc(readFileSync(SOURCE, 'utf8'), 'worker.ts');
      this.emitFile({
        type: 'asset',
        fileName: 'sw.js',
        source: `const BUILD = ${JSON.stringify(build)};\n${code}`,
      });
    },
  };
}
