import { Heading } from '../../../console/layout.tsx';
import { useLoad } from '../../../console/load.ts';
import { Loaded } from '../../../console/Loaded.tsx';
import { useText } from '../../../i18n/text.ts';
import { PageLink } from '../../../ui/PageLink.tsx';
import { adminText } from '../text/index.ts';
import { readMember } from './member.ts';
import { MEMBER_PANELS } from './panels.ts';
import { membersText } from './text/index.ts';

export function MemberPage({ id }: { id: string }) {
  const t = useText(membersText);
  const admin = useText(adminText);
  const load = useLoad(() => readMember(id));
  return (
    <>
      <Heading title={load.data ? (load.data.name ?? admin('noName')) : t('title')}>
        <PageLink to="/admin/members">← {t('allMembers')}</PageLink>
      </Heading>
      <Loaded of={load}>
        {(member) =>
          MEMBER_PANELS.map((Part, index) => (
            <Part key={index} member={member} show={load.set} reload={load.reload} />
          ))
        }
      </Loaded>
    </>
  );
}
