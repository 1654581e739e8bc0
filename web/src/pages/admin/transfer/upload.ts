import { api, reply } from '../../../api/client.ts';
import { withRetries } from '../../../console/retry.ts';
import { askForPreview, type Import } from './import.ts';

export const MOST_ROWS = 200_000;
export const MOST_MEGABYTES = 64;
const LONGEST_NAME = 200;
/** The client's usual limit is too short for a megabyte on a slow line. */
const PART_TIMEOUT_MS = 120_000;

/** Sends the file, or what `begun` still lacks of it, and asks for its first preview. */
export async function upload(file: File, begun: Import | undefined, onProgress: (sent: Import) => void) {
  const body = { file_name: file.name.slice(0, LONGEST_NAME), bytes: file.size };
  const created = begun ?? (await reply(api.POST('/api/v1/admin/imports', { body })));
  onProgress(created);
  for (const part of created.parts_missing)
    onProgress(await withRetries(() => sendPart(file, created, part)));
  return withRetries(() => askForPreview(created, {}));
}

function sendPart(file: File, { import_id, part_bytes }: Import, part: number) {
  return reply(
    api.PUT('/api/v1/admin/imports/{import_id}/parts/{part}', {
      params: { path: { import_id, part } },
      headers: { 'Content-Type': 'application/octet-stream' },
      bodySerializer: () => file.slice(part * part_bytes, (part + 1) * part_bytes),
      body: {},
      fetch: (request) => fetch(request, { signal: AbortSignal.timeout(PART_TIMEOUT_MS) }),
    }),
  );
}

/** Parts go in order, so those missing are the last. */
export function bytesSent(file: File, { parts_missing: [next], part_bytes }: Import): number {
  return next === undefined ? file.size : next * part_bytes;
}
