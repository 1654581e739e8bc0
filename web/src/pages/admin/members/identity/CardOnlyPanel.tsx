import { api, reply } from '../../../../api/client.ts';
import { ConfirmButton } from '../../../../console/Dialog.tsx';
import { Panel } from '../../../../console/layout.tsx';
import { formatDateTime } from '../../../../i18n/format.ts';
import { useText } from '../../../../i18n/text.ts';
import { useShop } from '../../shop.ts';
import { type MemberPanelProps, memberPath } from '../member.ts';
import { identityText } from './text/index.ts';

export function CardOnlyPanel({ member, show, reload }: MemberPanelProps) {
  const t = useText(identityText);
  const { timeZone, isOwner, mayGrantAccess } = useShop();
  if (!member.card_only_since) return null;

  async function confirm() {
    const request = { ...memberPath(member), body: { revision: member.revision } };
    show(await reply(api.POST('/api/v1/admin/members/{member_id}/confirm-phone', request)));
  }

  return (
    <Panel title={t('cardOnly')}>
      <p class="notice warning">
        {t('cardOnlyHelp', { date: formatDateTime(member.card_only_since, timeZone) })}
      </p>
      {isOwner && mayGrantAccess ? (
        <div class="actions">
          <ConfirmButton
            class="button"
            label={t('confirm')}
            title={t('cardOnly')}
            detail={t('confirmHelp')}
            danger={false}
            act={confirm}
            reload={reload}
          />
        </div>
      ) : (
        <p class="muted">{t('askOwner')}</p>
      )}
    </Panel>
  );
}
