import { api, reply } from '../../../api/client.ts';
import type { Schemas } from '../../../api/types.ts';
import { Panel, Tag } from '../../../console/layout.tsx';
import { usePages } from '../../../console/load.ts';
import { PagedTable } from '../../../console/Table.tsx';
import { consoleText } from '../../../console/text/index.ts';
import { formatDateTime } from '../../../i18n/format.ts';
import { useText } from '../../../i18n/text.ts';
import { PageLink } from '../../../ui/PageLink.tsx';
import { formatMoney } from '../../portal/money.ts';
import { portalText } from '../../portal/text/index.ts';
import type { MemberPanelProps } from '../members/member.ts';
import { useShop } from '../shop.ts';
import { clientsText } from './text/index.ts';

const TONES = { DRAFT: 'warning', SENT: 'plain', ACCEPTED: 'good', PAID: 'good', VOID: 'bad' } as const;

export function editorPage(memberId: string, { doctype, doc_no }: Schemas['DocumentSummary']): string {
  return `/admin/documents/${memberId}/${doctype}/${doc_no}`;
}

export function DocumentsPanel({ member: { member_id } }: MemberPanelProps) {
  const t = useText(clientsText);
  const kit = useText(consoleText);
  const shown = useText(portalText);
  const { timeZone } = useShop();
  const pages = usePages('documents', (cursor) =>
    reply(
      api.GET('/api/v1/admin/members/{member_id}/documents', {
        params: { path: { member_id }, query: { cursor, limit: 10 } },
      }),
    ),
  );
  return (
    <Panel
      title={t('documents')}
      actions={
        <PageLink class="button secondary" to={`/admin/documents/${member_id}`}>
          {t('newDocument')}
        </PageLink>
      }
    >
      <PagedTable
        label={t('documents')}
        pages={pages}
        keyOf={({ doctype, doc_no }) => `${doctype}${doc_no}`}
        columns={[
          [t('title'), (row) => <PageLink to={editorPage(member_id, row)}>{row.title}</PageLink>],
          [t('type'), ({ doctype, doc_no }) => `${shown(doctype)} ${doc_no}`],
          [
            shown('total'),
            ({ total, currency }) => (total !== null && currency ? formatMoney(total, currency) : '—'),
          ],
          [kit('status'), ({ status }) => <Tag tone={TONES[status]}>{shown(status)}</Tag>],
          [t('opened'), ({ opened_at }) => (opened_at ? formatDateTime(opened_at, timeZone) : '—')],
        ]}
      />
    </Panel>
  );
}
