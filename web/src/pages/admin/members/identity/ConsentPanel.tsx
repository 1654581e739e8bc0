import { api, reply } from '../../../../api/client.ts';
import { Panel, Tag } from '../../../../console/layout.tsx';
import { usePages } from '../../../../console/load.ts';
import { PagedTable } from '../../../../console/Table.tsx';
import { formatDateTime } from '../../../../i18n/format.ts';
import { useText } from '../../../../i18n/text.ts';
import { useShop } from '../../shop.ts';
import { adminText } from '../../text/index.ts';
import { type MemberPanelProps, memberPath } from '../member.ts';
import { identityText } from './text/index.ts';

const CONSENTS = '/api/v1/admin/members/{member_id}/consents';

export function ConsentPanel({ member }: MemberPanelProps) {
  const t = useText(identityText);
  const admin = useText(adminText);
  const { timeZone } = useShop();
  const pages = usePages(
    'consents',
    (cursor) => reply(api.GET(CONSENTS, { params: { ...memberPath(member).params, query: { cursor } } })),
    member.revision,
  );
  const when = (at: string, how: string) => (
    <div>
      {formatDateTime(at, timeZone)}
      <p class="muted small">{how}</p>
    </div>
  );
  return (
    <Panel title={t('consents')}>
      <PagedTable
        label={t('consents')}
        pages={pages}
        keyOf={({ channel, at, ended_at }) => `${channel}${at}${ended_at ?? ''}`}
        empty={t('noConsents')}
        columns={[
          [
            t('answer'),
            ({ channel, granted, ended_at }) => (
              <>
                {admin(`channel_${channel}`)}{' '}
                <Tag tone={granted && !ended_at ? 'good' : 'plain'}>{t(granted ? 'yes' : 'no')}</Tag>
              </>
            ),
          ],
          [t('address'), ({ address }) => <bdi dir="ltr">{address ?? '—'}</bdi>],
          [t('given'), ({ at, source }) => when(at, t(`by_${source}`))],
          [
            t('ended'),
            ({ ended_at, ended_by }) =>
              ended_at && ended_by ? when(ended_at, t(`end_${ended_by}`)) : t('stands'),
          ],
        ]}
      />
    </Panel>
  );
}
