import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import type { Schemas } from '../../api/types.ts';
import { formatDateTime } from '../../i18n/format.ts';
import { type Translate, useText } from '../../i18n/text.ts';
import { DownloadButton, type PartCall } from '../DownloadButton.tsx';
import { TextField } from '../form/fields.tsx';
import { Heading, Tag } from '../layout.tsx';
import { usePages } from '../load.ts';
import { type Column, PagedTable } from '../Table.tsx';
import { consoleText } from '../text/index.ts';
import { auditText } from './text/index.ts';

type Entry = Schemas['AuditEntry'];
type Format = 'csv' | 'jsonl';
type Key = keyof typeof auditText.en;

export const AUDIT_ICON = 'M6 3h9l4 4v14H6zM9.5 11h6M9.5 15h6';

interface Query {
  from?: string;
  to?: string;
  cursor?: string;
}

interface Props {
  timeZone: string;
  page: (query: Query) => Promise<Schemas['AuditPage']>;
  exportPart: (query: Query & { format: Format }) => PartCall;
  /** The name behind an actor's id, where it is known. */
  nameOf: (id: string) => string | undefined;
  column?: Column<Entry>;
  children?: ComponentChildren;
}

export function AuditLog({ timeZone, page, exportPart, nameOf, column, children }: Props) {
  const t = useText(auditText);
  const kit = useText(consoleText);
  const [from, setFrom] = useState('');
  const [to, setTo] = useState('');
  const days = { from: from || undefined, to: to || undefined };
  const pages = usePages('entries', (cursor) => page({ ...days, cursor }), days);

  const exportButton = (format: Format, name: string) => (
    <DownloadButton
      label={t('export', { format: name })}
      fileName={`audit.${format}`}
      part={(cursor) => exportPart({ ...days, format, cursor })}
      onSaved={pages.reload}
    />
  );

  const who = ({ actor_type, actor_id, impersonated_by }: Entry) => (
    <>
      <bdi>{(actor_id && nameOf(actor_id)) ?? t(`actor_${actor_type}`)}</bdi>{' '}
      {impersonated_by && (
        <Tag tone="warning">
          {t('impersonated', { name: nameOf(impersonated_by) ?? t('actor_PLATFORM_ADMIN') })}
        </Tag>
      )}
    </>
  );

  return (
    <>
      <Heading
        title={t('title')}
        detail={t('detail', { zone: timeZone })}
        actions={
          <>
            {exportButton('csv', 'CSV')}
            {exportButton('jsonl', 'JSON Lines')}
          </>
        }
      />
      <div class="panel">
        {children}
        <div class="filters">
          <TextField type="date" label={kit('from')} value={from} onValue={setFrom} />
          <TextField type="date" label={kit('to')} value={to} onValue={setTo} />
        </div>
        <PagedTable
          label={t('title')}
          pages={pages}
          keyOf={(entry) => entry.entry_id}
          columns={[
            [t('what'), ({ action }) => describeAction(t, action)],
            [t('who'), who],
            column ?? false,
            [kit('when'), ({ at }) => formatDateTime(at, timeZone)],
            [t('details'), (entry) => <Details entry={entry} />],
          ]}
        />
      </div>
    </>
  );
}

/**
 * `staff.reset_pin` reads "Staff: PIN reset". A verb may have words of its own for one subject, under the whole action.
 * A half that has no words yet shows as it is.
 */
function describeAction(t: Translate<Key>, action: string): string {
  const known = (key: string) => (Object.hasOwn(auditText.en, key) ? t(key as Key) : undefined);
  const words = (kind: string, name = '') => known(`${kind}_${name}`) ?? name.replaceAll('_', ' ');
  const [subject, ...verb] = action.split('.');
  return `${words('subject', subject)}: ${known(`verb_${action}`) ?? words('verb', verb.join('.'))}`;
}

function Details({ entry: { action, actor_id, impersonated_by, payload } }: { entry: Entry }) {
  const t = useText(auditText);
  return (
    <details>
      <summary>{typeof payload.reason === 'string' ? payload.reason : t('show')}</summary>
      <pre>{JSON.stringify({ action, actor_id, impersonated_by, payload }, null, 1)}</pre>
    </details>
  );
}
