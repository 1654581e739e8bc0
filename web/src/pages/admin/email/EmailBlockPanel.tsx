import { api, reply } from '../../../api/client.ts';
import { ConfirmButton } from '../../../console/Dialog.tsx';
import { formatDate } from '../../../console/format.ts';
import { Panel } from '../../../console/layout.tsx';
import { useLoad } from '../../../console/load.ts';
import { useText } from '../../../i18n/text.ts';
import { type MemberPanelProps, memberPath } from '../members/member.ts';
import { useShop } from '../shop.ts';
import { emailText } from './text/index.ts';

const BLOCK = '/api/v1/admin/members/{member_id}/email-block';

export function EmailBlockPanel({ member }: MemberPanelProps) {
  const t = useText(emailText);
  const { timeZone, isOwner } = useShop();
  const load = useLoad(
    async () => (member.email ? reply(api.GET(BLOCK, memberPath(member))) : undefined),
    member.email,
  );
  const { bounced_at, complained_at } = load.data ?? {};
  if (!bounced_at && !complained_at) return null;

  return (
    <Panel title={t('blocked')}>
      {bounced_at && <p class="notice warning">{t('bounced', { date: formatDate(bounced_at, timeZone) })}</p>}
      {complained_at && (
        <p class="notice warning">{t('complained', { date: formatDate(complained_at, timeZone) })}</p>
      )}
      {isOwner ? (
        <div class="actions">
          <ConfirmButton
            class="button secondary"
            label={t('unblock')}
            title={t('unblock')}
            detail={t('unblockHelp')}
            danger={false}
            act={() => reply(api.DELETE(BLOCK, memberPath(member))).then(load.set)}
          />
        </div>
      ) : (
        <p class="muted">{t('askOwner')}</p>
      )}
    </Panel>
  );
}
