import { useEffect } from 'preact/hooks';
import { api, reply } from '../../../api/client.ts';
import type { Schemas } from '../../../api/types.ts';
import type { Load } from '../../../console/load.ts';
import { language } from '../../../i18n/language.ts';
import { useVisible } from '../../../lib/page-state.ts';

export type Import = Schemas['Import'];

const POLL_MS = 700;
const POLL_AFTER_FAILURE_MS = 5000;

/** Options for the routes under `/admin/imports/{import_id}`. */
export function importPath({ import_id }: Pick<Import, 'import_id'>) {
  return { params: { path: { import_id } } };
}

/** Its reasons come in the language that the page is in. */
export function askForPreview(job: Import, choices: Import['choices']) {
  const body = { ...choices, language: language.get() };
  return reply(api.POST('/api/v1/admin/imports/{import_id}/preview', { ...importPath(job), body }));
}

export function languageOfReasons({ choices }: Import) {
  return choices.language ?? 'en';
}

/** The server is working on it. */
export function isRunning({ state }: Import): boolean {
  return state === 'READING' || state === 'PREVIEWING' || state === 'IMPORTING';
}

/** Loads again after each answer, for as long as `wanted` holds and the page is on screen. */
export function usePolling<T>({ data, error, reload }: Load<T>, wanted: (data: T) => boolean) {
  const polls = useVisible() && data !== undefined && wanted(data);
  useEffect(() => {
    if (!polls) return;
    const timer = setTimeout(() => void reload(), error === undefined ? POLL_MS : POLL_AFTER_FAILURE_MS);
    return () => clearTimeout(timer);
  }, [polls, data, error, reload]);
}
