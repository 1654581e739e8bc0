import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import { api, reply } from '../../../api/client.ts';
import type { Schemas } from '../../../api/types.ts';
import { DownloadButton } from '../../../console/DownloadButton.tsx';
import { CardsField } from '../../../console/form/choices.tsx';
import { formatNumber } from '../../../console/format.ts';
import { usePages } from '../../../console/load.ts';
import { PagedTable } from '../../../console/Table.tsx';
import { consoleText } from '../../../console/text/index.ts';
import { useText } from '../../../i18n/text.ts';
import { formatBirthday } from '../members/birthday.ts';
import { adminText } from '../text/index.ts';
import type { Field } from './choices.ts';
import { type Import, importPath, languageOfReasons } from './import.ts';
import { transferText } from './text/index.ts';

type Row = Schemas['ImportRow'];
type Kind = keyof Import['counts'];

const FILTERS = {
  created: { status: 'create' },
  matched: { status: 'match' },
  refused: { status: 'refused' },
  noted: { noted: true },
} as const;
const KINDS = Object.keys(FILTERS) as Kind[];

/** What would happen to the rows, or what has. `children` say what to do next. */
export function Outcome({ job, children }: { job: Import; children: ComponentChildren }) {
  const t = useText(transferText);
  const { counts } = job;
  const [kind, setKind] = useState(KINDS.find((it) => counts[it] > 0) ?? 'created');
  const each = (text: (kind: Kind) => string) =>
    Object.fromEntries(KINDS.map((it) => [it, text(it)])) as Record<Kind, string>;
  return (
    <>
      <div class="counts">
        <CardsField<Kind>
          label={t('showRows')}
          value={kind}
          onValue={setKind}
          options={each((it) => formatNumber(counts[it]))}
          details={each(t)}
        />
      </div>
      <div class="actions next-step">
        {children}
        {counts.refused > 0 && (
          <DownloadButton
            label={t('downloadRefused')}
            fileName={`${job.file_name.replace(/\.\w+$/, '')}-refused.csv`}
            part={(cursor) =>
              api.GET('/api/v1/admin/imports/{import_id}/refused', {
                params: { ...importPath(job).params, query: { cursor } },
                parseAs: 'blob',
              })
            }
          />
        )}
      </div>
      {counts[kind] > 0 && <Rows job={job} kind={kind} />}
    </>
  );
}

function Rows({ job, kind }: { job: Import; kind: Kind }) {
  const t = useText(transferText);
  const admin = useText(adminText);
  const kit = useText(consoleText);
  const pages = usePages(
    'rows',
    (cursor) =>
      reply(
        api.GET('/api/v1/admin/imports/{import_id}/rows', {
          params: { ...importPath(job).params, query: { ...FILTERS[kind], cursor } },
        }),
      ),
    kind,
  );
  const has = (wanted: Field) =>
    kind !== 'refused' && Boolean(job.layout?.columns.some(({ field }) => field === wanted));
  const contact = ({ phone_e164, email }: Row) =>
    [phone_e164, email].map((address) => address && <p key={address}>{address}</p>);
  const consents = (row: Row) =>
    row.consents.map((it) => admin(`channel_${it}`)).join(', ') || t('noConsent');
  return (
    // It can be focused, since on a tablet it scrolls sideways.
    <div class="import-rows" role="group" aria-label={t('rows')} tabIndex={0}>
      <div class="form-part">
        <h3>{t(kind)}</h3>
        <p class="muted small">{t(`${kind}_help`)}</p>
      </div>
      <PagedTable
        label={t(kind)}
        pages={pages}
        keyOf={({ row }) => row}
        columns={[
          [t('row'), ({ row }) => <span data-label={t('row')}>{row}</span>],
          [kit('name'), ({ name }) => name && <bdi>{name}</bdi>],
          [t('contact'), contact],
          has('stamps') && [t('field_stamps'), ({ stamps }) => formatNumber(stamps)],
          has('points') && [t('field_points'), ({ points }) => formatNumber(points)],
          has('birthday') && [t('field_birthday'), ({ birthday }) => birthday && formatBirthday(birthday)],
          kind !== 'refused' && [t('consents'), consents],
          Boolean(pages.data?.rows.some(({ reason }) => reason)) && [
            t('reason'),
            ({ reason }) => reason && <span lang={languageOfReasons(job)}>{reason}</span>,
          ],
        ]}
      />
    </div>
  );
}
