import { api, reply } from '../../../api/client.ts';
import { ConfirmButton } from '../../../console/Dialog.tsx';
import { Panel } from '../../../console/layout.tsx';
import { usePages } from '../../../console/load.ts';
import { PagedTable } from '../../../console/Table.tsx';
import { formatDateTime } from '../../../i18n/format.ts';
import { useText } from '../../../i18n/text.ts';
import { describeDevice } from '../../account/device.ts';
import { useShop } from '../shop.ts';
import { type MemberPanelProps, memberPath } from './member.ts';
import { membersText } from './text/index.ts';

const SESSIONS = '/api/v1/admin/members/{member_id}/sessions';

export function SessionsPanel({ member, show }: MemberPanelProps) {
  const t = useText(membersText);
  const { timeZone } = useShop();
  // Whatever ends a member's sessions also moves the revision.
  const pages = usePages(
    'sessions',
    (cursor) => reply(api.GET(SESSIONS, { params: { ...memberPath(member).params, query: { cursor } } })),
    member.revision,
  );
  return (
    <Panel
      title={t('sessions')}
      actions={
        pages.data?.rows.length !== 0 && (
          <ConfirmButton
            label={t('endSessions')}
            title={t('endSessionsTitle')}
            detail={t('endSessionsHelp')}
            act={async () => show(await reply(api.DELETE(SESSIONS, memberPath(member))))}
          />
        )
      }
    >
      <PagedTable
        label={t('sessions')}
        pages={pages}
        keyOf={({ session_id }) => session_id}
        empty={t('noSessions')}
        columns={[
          [t('device'), ({ user_agent }) => describeDevice(user_agent) || '—'],
          [t('network'), ({ ip }) => ip],
          [t('since'), ({ signed_in_at }) => formatDateTime(signed_in_at, timeZone)],
        ]}
      />
    </Panel>
  );
}
