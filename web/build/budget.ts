import { gzipSync } from 'node:zlib';
import type { Plugin } from 'vite';
import { chunksFor } from './chunks.ts';

/** Fails the build when these pages together need more gzipped JavaScript than `maxBytes`. */
export function scriptBudget(pages: string[], maxBytes: number): Plugin {
  return {
    name: 'script-budget',
    writeBundle(_, bundle) {
      const bytes = chunksFor(pages, bundle).reduce((sum, { code }) => sum + gzipSync(code).length, 0);
      const report = `member pages load ${bytes} of ${maxBytes} bytes of gzipped JavaScript`;
      if (bytes > maxBytes) this.error(report);
      this.info(report);
    },
  };
}
