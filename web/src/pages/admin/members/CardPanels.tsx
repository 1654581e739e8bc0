import { api, reply } from '../../../api/client.ts';
import { StampCard } from '../../../brand/StampCard.tsx';
import { formatDate } from '../../../console/format.ts';
import { Facts, Panel } from '../../../console/layout.tsx';
import { usePages } from '../../../console/load.ts';
import { Table } from '../../../console/Table.tsx';
import { commonText } from '../../../i18n/common/index.ts';
import { formatDateTime } from '../../../i18n/format.ts';
import { useText } from '../../../i18n/text.ts';
import { LedgerTable } from '../activity/LedgerTable.tsx';
import { useShop } from '../shop.ts';
import type { MemberPanelProps } from './member.ts';
import { membersText } from './text/index.ts';

export function CardPanel({ member }: MemberPanelProps) {
  const t = useText(membersText);
  const common = useText(commonText);
  const { settings, timeZone, branchName } = useShop();
  const { card, card_expires_at, joined_at, branch_id, last_stamp_at, last_sign_in_at } = member;
  const when = (at: string | null) => (at ? formatDateTime(at, timeZone) : t('never'));
  return (
    <div class="grid wide">
      {card && (
        <StampCard
          branding={settings.branding}
          card={card}
          caption={
            card.stamps_count < card.stamps_required
              ? common('stampCount', { count: card.stamps_count, total: card.stamps_required })
              : t('rewardOwed')
          }
        />
      )}
      <Panel title={t('visits')}>
        <Facts
          items={[
            [t('joined'), formatDate(joined_at, timeZone)],
            [t('joinedAt'), branchName(branch_id)],
            [t('lastStamp'), when(last_stamp_at)],
            [t('lastSignIn'), when(last_sign_in_at)],
            [t('cardExpires'), card_expires_at && formatDate(card_expires_at, timeZone)],
          ]}
        />
      </Panel>
    </div>
  );
}

export function RewardsPanel({ member: { rewards } }: MemberPanelProps) {
  const t = useText(membersText);
  const { timeZone } = useShop();
  if (rewards.length === 0) return null;
  return (
    <Panel title={t('rewardsHeld')}>
      <Table
        label={t('rewardsHeld')}
        rows={rewards}
        keyOf={({ reward_id }) => reward_id}
        columns={[
          [t('reward'), ({ title }) => <bdi>{title}</bdi>],
          [t('earnedBy'), ({ kind }) => t(`kind_${kind}`)],
          [t('expires'), ({ expires_at }) => (expires_at ? formatDate(expires_at, timeZone) : t('never'))],
        ]}
      />
    </Panel>
  );
}

export function HistoryPanel({ member: { member_id }, show }: MemberPanelProps) {
  const t = useText(membersText);
  const pages = usePages('entries', (cursor) =>
    reply(
      api.GET('/api/v1/admin/members/{member_id}/history', {
        params: { path: { member_id }, query: { cursor, limit: 10 } },
      }),
    ),
  );
  return (
    <Panel title={t('history')}>
      <LedgerTable label={t('history')} pages={pages} showMember={show} />
    </Panel>
  );
}
