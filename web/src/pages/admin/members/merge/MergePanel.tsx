import { Panel } from '../../../../console/layout.tsx';
import { useText } from '../../../../i18n/text.ts';
import { PageLink } from '../../../../ui/PageLink.tsx';
import { useShop } from '../../shop.ts';
import type { MemberPanelProps } from '../member.ts';
import { mergeText } from './text/index.ts';

export function MergePanel({ member }: MemberPanelProps) {
  const t = useText(mergeText);
  if (!useShop().mayMoveMembers) return null;
  return (
    <Panel
      title={t('heading')}
      detail={t('help')}
      actions={
        <PageLink class="button secondary" to={`/admin/members/${member.member_id}/merge`}>
          {t('title')}
        </PageLink>
      }
    />
  );
}
