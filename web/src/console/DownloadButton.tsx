import { useState } from 'preact/hooks';
import { reply } from '../api/client.ts';
import { useText } from '../i18n/text.ts';
import { ActionButton } from './ActionButton.tsx';
import { formatSize } from './format.ts';
import { withRetries } from './retry.ts';
import { consoleText } from './text/index.ts';

/** As a blob: reading it as text would drop the byte-order mark. */
export type PartCall = Promise<{ data?: Blob; response: Response }>;

interface Props {
  label: string;
  subject?: string;
  fileName: string;
  part: (cursor?: string) => PartCall;
  onSaved?: () => Promise<void>;
}

/** Saves a file that comes in parts, each naming the next in `X-Next-Cursor`. */
export function DownloadButton({ fileName, part, onSaved, ...button }: Props) {
  const t = useText(consoleText);
  const [received, setReceived] = useState(0);

  async function download() {
    const parts: Blob[] = [];
    let cursor: string | undefined;
    do {
      const { content, next } = await withRetries(() => readPart(part(cursor)));
      parts.push(content);
      setReceived((before) => before + content.size);
      cursor = next;
    } while (cursor);
    saveFile(fileName, new Blob(parts));
    await onSaved?.();
  }

  return (
    <>
      <ActionButton {...button} act={() => download().finally(() => setReceived(0))} />
      {received > 0 && (
        <span class="muted small" role="status" data-unfinished>
          {t('received', { size: formatSize(received) })}
        </span>
      )}
    </>
  );
}

async function readPart(call: PartCall) {
  // An empty part has no body at all.
  const content = (await reply<Blob | undefined>(call)) ?? new Blob();
  return { content, next: (await call).response.headers.get('X-Next-Cursor') ?? undefined };
}

function saveFile(name: string, content: Blob) {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
