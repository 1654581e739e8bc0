import { gzipSync } from 'node:zlib';
import type { Plugin } from 'vite';
import { chunksFor, languagePacks } from './chunks.ts';

/** Fails the build when these pages together need more gzipped JavaScript than `maxBytes`, in any language. */
export function scriptBudget(pages: string[], maxBytes: number): Plugin {
  return {
    name: 'script-budget',
    writeBundle(_, bundle) {
      const size = ({ code }: { code: string }) => gzipSync(code).length;
      const longestPack = Math.max(0, ...languagePacks(bundle).map(size));
      const bytes = chunksFor(pages, bundle).reduce((sum, chunk) => sum + size(chunk), longestPack);
      const report = `member pages load ${bytes} of ${maxBytes} bytes of gzipped JavaScript`;
      if (bytes > maxBytes) this.error(report);
      this.info(report);
    },
  };
}
