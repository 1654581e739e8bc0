import { api, reply } from '../../../api/client.ts';
import { ConfirmButton } from '../../../console/Dialog.tsx';
import { formatNumber } from '../../../console/format.ts';
import { Panel, Tag, type Tone } from '../../../console/layout.tsx';
import { useLoad } from '../../../console/load.ts';
import { Loaded } from '../../../console/Loaded.tsx';
import { Table } from '../../../console/Table.tsx';
import { consoleText } from '../../../console/text/index.ts';
import { formatDateTime } from '../../../i18n/format.ts';
import { useText } from '../../../i18n/text.ts';
import { PageLink } from '../../../ui/PageLink.tsx';
import { useShop } from '../shop.ts';
import { type Import, importPath, isRunning, usePolling } from './import.ts';
import { transferText } from './text/index.ts';

const TONES: Partial<Record<Import['state'], Tone>> = { UNUSABLE: 'bad', READY: 'warning', DONE: 'good' };

/** Takes no room unless there are some. */
export function RecentImports() {
  const t = useText(transferText);
  const kit = useText(consoleText);
  const { timeZone } = useShop();
  const load = useLoad(async () => (await reply(api.GET('/api/v1/admin/imports'))).imports);
  usePolling(load, (imports) => imports.some(isRunning));
  if (!load.data?.length && load.error === undefined) return null;

  const rows = (job: Import) =>
    job.state === 'IMPORTING'
      ? t('partOf', { done: formatNumber(job.rows_done), total: formatNumber(job.rows) })
      : job.rows > 0 && formatNumber(job.rows);
  return (
    <Panel title={t('recent')} detail={t('recentHelp')}>
      <Loaded of={load}>
        {(imports) => (
          <Table
            label={t('recent')}
            rows={imports}
            keyOf={({ import_id }) => import_id}
            actions={(job) => <DeleteImport class="link danger" job={job} onDeleted={load.reload} />}
            columns={[
              [
                t('file'),
                ({ import_id, file_name }) => (
                  <PageLink to={`/admin/data/${import_id}`}>
                    <bdi>{file_name}</bdi>
                  </PageLink>
                ),
              ],
              [kit('status'), ({ state }) => <Tag tone={TONES[state]}>{t(state)}</Tag>],
              [t('rows'), rows],
              [kit('when'), ({ created_at }) => formatDateTime(created_at, timeZone)],
            ]}
          />
        )}
      </Loaded>
    </Panel>
  );
}

export function DeleteImport(props: { job: Import; class?: string; onDeleted: () => unknown }) {
  const t = useText(transferText);
  const kit = useText(consoleText);
  const { job, onDeleted } = props;
  return (
    <ConfirmButton
      class={props.class}
      label={kit('delete')}
      subject={job.file_name}
      title={t('deleteTitle')}
      detail={t('deleteHelp')}
      act={() => reply(api.DELETE('/api/v1/admin/imports/{import_id}', importPath(job))).then(onDeleted)}
    />
  );
}
