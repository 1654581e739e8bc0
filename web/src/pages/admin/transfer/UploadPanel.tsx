import { useEffect, useRef, useState } from 'preact/hooks';
import { navigate } from '../../../app/router.ts';
import { describeFailure } from '../../../console/errors.ts';
import { formatNumber, formatSize } from '../../../console/format.ts';
import { Panel } from '../../../console/layout.tsx';
import { Progress } from '../../../console/Progress.tsx';
import { commonText } from '../../../i18n/common/index.ts';
import { useText } from '../../../i18n/text.ts';
import { useAction } from '../../../lib/action.ts';
import { ErrorText } from '../../../ui/Message.tsx';
import type { Import } from './import.ts';
import { transferText } from './text/index.ts';
import { bytesSent, MOST_MEGABYTES, MOST_ROWS, upload } from './upload.ts';

export function UploadPanel() {
  const t = useText(transferText);
  const common = useText(commonText);
  const { busy, error, run } = useAction();
  const [{ file, sent }, setUpload] = useState<{ file?: File; sent?: Import }>({});
  // An upload carries on in another section, and must not pull the owner back here when it ends.
  const isOpen = useRef(true);
  useEffect(() => () => void (isOpen.current = false), []);

  function send(chosen: File, begun?: Import) {
    setUpload({ file: chosen, sent: begun });
    if (sizeProblem(chosen)) return;
    run(async () => {
      const { import_id } = await upload(chosen, begun, (now) => setUpload({ file: chosen, sent: now }));
      if (isOpen.current) navigate(`/admin/data/${import_id}`);
    });
  }

  const problem = file && sizeProblem(file);
  const done = file && sent ? bytesSent(file, sent) : 0;
  return (
    <Panel title={t('import')} detail={t('importHelp')}>
      {busy && file ? (
        <div class="drop-zone" data-unfinished>
          <Progress
            label={t('uploading', { name: file.name })}
            done={done}
            total={file.size}
            detail={t('partOf', { done: formatSize(done), total: formatSize(file.size) })}
          />
        </div>
      ) : (
        <DropZone onFile={send} />
      )}
      <div class="actions">
        {problem ? (
          <ErrorText>{t(problem, { size: MOST_MEGABYTES })}</ErrorText>
        ) : (
          file &&
          error !== undefined && (
            <>
              <ErrorText>{describeFailure(error)}</ErrorText>
              <button class="link" onClick={() => send(file, sent)}>
                {common('tryAgain')}
              </button>
            </>
          )
        )}
      </div>
    </Panel>
  );
}

function sizeProblem({ size }: File) {
  if (size === 0) return 'emptyFile';
  return size > MOST_MEGABYTES * 1024 * 1024 ? 'tooLarge' : undefined;
}

function DropZone({ onFile }: { onFile: (file: File) => void }) {
  const t = useText(transferText);
  const [isOver, setOver] = useState(false);
  return (
    <div
      class="drop-zone"
      data-over={isOver}
      onDragOver={(event) => {
        event.preventDefault();
        setOver(true);
      }}
      onDragLeave={() => setOver(false)}
      onDrop={(event) => {
        event.preventDefault();
        setOver(false);
        const file = event.dataTransfer?.files[0];
        if (file) onFile(file);
      }}
    >
      <label class="button">
        {t('choose')}
        <input
          class="unseen"
          type="file"
          accept=".csv,.tsv,.txt,.xlsx,.xls,.ods,.vcf,.zip"
          onChange={({ currentTarget: input }) => {
            const file = input.files?.[0];
            if (file) onFile(file);
            input.value = '';
          }}
        />
      </label>
      <p class="muted small">{t('limits', { rows: formatNumber(MOST_ROWS), size: MOST_MEGABYTES })}</p>
    </div>
  );
}
