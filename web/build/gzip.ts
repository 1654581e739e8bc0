import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import type { Plugin } from 'vite';

/** Writes `name.gz` beside each file, so that the site function compresses nothing per request. */
export function gzipCopies(): Plugin {
  return {
    name: 'gzip-copies',
    writeBundle({ dir = '.' }, bundle) {
      for (const file of Object.values(bundle)) {
        writeFileSync(
          join(dir, `${file.fileName}.gz`),
          gzipSync(file.type === 'chunk' ? file.code : file.source),
        );
      }
    },
  };
}
