import { api, reply } from '../../../api/client.ts';
import { redirect } from '../../../app/router.ts';
import { ConfirmButton } from '../../../console/Dialog.tsx';
import { Panel } from '../../../console/layout.tsx';
import { useText } from '../../../i18n/text.ts';
import { useShop } from '../shop.ts';
import { type MemberPanelProps, memberPath } from './member.ts';
import { membersText } from './text/index.ts';

export function ErasePanel({ member }: MemberPanelProps) {
  const t = useText(membersText);
  if (!useShop().mayMoveMembers) return null;

  async function erase() {
    await reply(api.DELETE('/api/v1/admin/members/{member_id}', memberPath(member)));
    redirect('/admin/members');
  }

  return (
    <Panel
      title={t('eraseHeading')}
      detail={t('eraseHelp')}
      actions={
        <ConfirmButton
          class="button danger"
          label={t('erase')}
          title={t('eraseTitle')}
          detail={t('eraseHelp')}
          act={erase}
        />
      }
    />
  );
}
