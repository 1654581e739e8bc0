import { api, reply } from '../../../api/client.ts';
import { ConfirmButton } from '../../../console/Dialog.tsx';
import { Panel } from '../../../console/layout.tsx';
import { formatDateTime } from '../../../i18n/format.ts';
import { useText } from '../../../i18n/text.ts';
import { WALLET_NAMES } from '../../passes/passes.ts';
import { type MemberPanelProps, memberPath } from '../members/member.ts';
import { useShop } from '../shop.ts';
import { adminPassesText } from './text/index.ts';

export function PassesPanel({ member, show }: MemberPanelProps) {
  const t = useText(adminPassesText);
  const { timeZone } = useShop();
  if (member.passes.length === 0) return null;
  return (
    <Panel title={t('passes')}>
      {member.passes.map(({ pass_id, kind, added_at }) => (
        <p key={pass_id}>
          {WALLET_NAMES[kind]} <span class="muted">· {formatDateTime(added_at, timeZone)}</span>
        </p>
      ))}
      <div class="actions">
        <ConfirmButton
          label={t('revoke')}
          title={t('revoke')}
          detail={t('revokeHelp')}
          act={async () =>
            show(await reply(api.DELETE('/api/v1/admin/members/{member_id}/passes', memberPath(member))))
          }
        />
      </div>
    </Panel>
  );
}
