import { readFileSync } from 'node:fs';
import type { Plugin } from 'vite';

const SOURCE = new URL('../../docs/openapi.json', import.meta.url);

/** Emits the OpenAPI document, so that the site function serves it as it does the app's own files. */
export function apiDocument(): Plugin {
  return {
    name: 'api-document',
    generateBundle() {
      this.emitFile({ type: 'asset', fileName: 'openapi.json', source: readFileSync(SOURCE) });
    },
  };
}
