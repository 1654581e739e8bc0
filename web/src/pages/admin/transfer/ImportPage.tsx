import { useState } from 'preact/hooks';
import { api, detailOf, reply } from '../../../api/client.ts';
import { redirect } from '../../../app/router.ts';
import { ActionButton } from '../../../console/ActionButton.tsx';
import { describeFailure } from '../../../console/errors.ts';
import { formatNumber } from '../../../console/format.ts';
import { Heading, Panel } from '../../../console/layout.tsx';
import { useLoad } from '../../../console/load.ts';
import { Loaded } from '../../../console/Loaded.tsx';
import { Progress } from '../../../console/Progress.tsx';
import { consoleText } from '../../../console/text/index.ts';
import { commonText } from '../../../i18n/common/index.ts';
import { useText } from '../../../i18n/text.ts';
import { ErrorText } from '../../../ui/Message.tsx';
import { PageLink } from '../../../ui/PageLink.tsx';
import { useShop } from '../shop.ts';
import { type Import, importPath, isRunning, languageOfReasons, usePolling } from './import.ts';
import { MappingPanel } from './MappingPanel.tsx';
import { Outcome } from './Outcome.tsx';
import { usePreview } from './preview.ts';
import { Questions } from './Questions.tsx';
import { DeleteImport } from './RecentImports.tsx';
import { SampleMembers } from './SampleMembers.tsx';
import { transferText } from './text/index.ts';

const read = (import_id: string) =>
  reply(api.GET('/api/v1/admin/imports/{import_id}', importPath({ import_id })));

export function ImportPage({ id }: { id: string }) {
  const t = useText(transferText);
  const load = useLoad(() => read(id));
  usePolling(load, isRunning);
  return (
    <>
      <Heading
        title={load.data?.file_name ?? t('import')}
        actions={load.data && <DeleteImport job={load.data} onDeleted={() => redirect('/admin/data')} />}
      >
        <PageLink to="/admin/data">← {t('title')}</PageLink>
      </Heading>
      <Loaded of={load}>
        {(job) =>
          job.parts_missing.length > 0 ? (
            <p class="notice warning">{t('interrupted')}</p>
          ) : job.state === 'IMPORTING' || job.state === 'DONE' ? (
            <Started job={job} />
          ) : (
            <Preparation job={job} show={load.set} />
          )
        }
      </Loaded>
    </>
  );
}

function Preparation({ job, show }: { job: Import; show: (job: Import) => void }) {
  const t = useText(transferText);
  const kit = useText(consoleText);
  const common = useText(commonText);
  const preview = usePreview(job, show);
  const [wasOvertaken, setOvertaken] = useState(false);

  async function start() {
    const body = { preview: job.preview };
    try {
      show(await reply(api.POST('/api/v1/admin/imports/{import_id}/start', { ...importPath(job), body })));
    } catch (error) {
      // Another tab has asked for another preview.
      if (detailOf(error).field !== 'preview') throw error;
      setOvertaken(true);
      show(await read(job.import_id));
    }
  }

  const isUnusable = preview.isCurrent && job.state === 'UNUSABLE';
  const problem = (
    <p class="notice bad" role="alert" lang={languageOfReasons(job)}>
      {job.problem}
    </p>
  );
  if (isUnusable && !job.layout) return problem;
  const awaitsAnswers = job.layout?.questions.some(({ required }) => required);
  return (
    <>
      {isUnusable && problem}
      <MissingCard job={job} />
      {job.layout && <Questions layout={job.layout} preview={preview} />}
      {!isUnusable && <SampleMembers job={job} isCurrent={preview.isCurrent} />}
      {job.layout && <MappingPanel layout={job.layout} preview={preview} />}
      <Panel title={t('preview')} detail={t('previewHelp')}>
        {preview.failure !== undefined ? (
          <div class="actions">
            <ErrorText>{describeFailure(preview.failure)}</ErrorText>
            <button class="link" onClick={preview.retry}>
              {common('tryAgain')}
            </button>
          </div>
        ) : isUnusable && job.rows === 0 ? (
          <p class="muted">{t('noPreview')}</p>
        ) : preview.isCurrent ? (
          <Outcome key={JSON.stringify(job)} job={job}>
            <p class="notice plain">{t('promises')}</p>
            <ErrorText>{wasOvertaken && kit('outdated')}</ErrorText>
            {job.counts.refused < job.rows &&
              (awaitsAnswers ? (
                <>
                  <p class="notice warning">{t('answerFirst')}</p>
                  <button class="button" disabled>
                    {t('start')}
                  </button>
                </>
              ) : (
                <ActionButton class="button" label={t('start')} act={start} />
              ))}
            {job.counts.refused > 0 && (
              <button class="button secondary" onClick={() => preview.change({})}>
                {t('checkAgain')}
              </button>
            )}
          </Outcome>
        ) : job.state === 'PREVIEWING' ? (
          <RowProgress job={job} />
        ) : (
          <Progress label={t('READING')} />
        )}
      </Panel>
    </>
  );
}

/** A new shop may bring its list before it has made its card. */
function MissingCard({ job }: { job: Import }) {
  const t = useText(transferText);
  const { program } = useShop().settings;
  const needsCard = job.layout?.columns.some(({ field }) => field === 'stamps' || field === 'rewards');
  if (program || !needsCard || job.counts.refused === 0) return null;
  return (
    <p class="notice warning">
      {t('noCard')} <PageLink to="/admin/programs">{t('setUpCard')}</PageLink>
    </p>
  );
}

function Started({ job }: { job: Import }) {
  const t = useText(transferText);
  const isDone = job.state === 'DONE';
  return (
    <Panel title={t('import')}>
      <RowProgress job={job} />
      <p class={isDone ? 'notice good' : 'notice plain'} role="status">
        {t(isDone ? 'finished' : 'carriesOn')}
      </p>
      {isDone && (
        <Outcome job={job}>
          <PageLink class="button" to="/admin/members">
            {t('seeMembers')}
          </PageLink>
        </Outcome>
      )}
    </Panel>
  );
}

function RowProgress({ job: { state, rows, rows_done } }: { job: Import }) {
  const t = useText(transferText);
  const detail = t('rowsDone', { done: formatNumber(rows_done), total: formatNumber(rows) });
  return <Progress label={t(state)} done={rows_done} total={rows} detail={detail} />;
}
