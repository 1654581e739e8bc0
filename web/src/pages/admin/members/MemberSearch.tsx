import type { ComponentChildren } from 'preact';
import { api, reply } from '../../../api/client.ts';
import { TextField } from '../../../console/form/fields.tsx';
import { formatDate } from '../../../console/format.ts';
import { usePages, useSettled } from '../../../console/load.ts';
import { PagedTable } from '../../../console/Table.tsx';
import { consoleText } from '../../../console/text/index.ts';
import { useText } from '../../../i18n/text.ts';
import { PageLink } from '../../../ui/PageLink.tsx';
import { printedText } from '../printed/text/index.ts';
import { useShop } from '../shop.ts';
import { adminText } from '../text/index.ts';
import type { Member } from './member.ts';
import { membersText } from './text/index.ts';

interface Props {
  search: string;
  onSearch: (text: string) => void;
  /** The id of a member to leave out. */
  except?: string;
  actions?: (member: Member) => ComponentChildren;
}

/** A search field, and the members that it finds. */
export function MemberSearch({ search, onSearch, except, actions }: Props) {
  const t = useText(membersText);
  const admin = useText(adminText);
  const printed = useText(printedText);
  const kit = useText(consoleText);
  const { timeZone } = useShop();
  const q = useSettled(search.trim()) || undefined;
  const pages = usePages(
    'members',
    async (cursor) => {
      const page = await reply(api.GET('/api/v1/admin/members', { params: { query: { q, cursor } } }));
      return { ...page, members: page.members.filter(({ member_id }) => member_id !== except) };
    },
    q,
  );
  return (
    <>
      <TextField
        type="search"
        label={t('search')}
        hint={t('searchHelp')}
        value={search}
        onValue={onSearch}
        verbatim
      />
      <PagedTable
        label={t('title')}
        pages={pages}
        keyOf={({ member_id }) => member_id}
        empty={t(q || except ? 'noMatch' : 'noMembers')}
        actions={actions}
        columns={[
          [
            kit('name'),
            ({ member_id, name }) => (
              <PageLink to={`/admin/members/${member_id}`}>
                <bdi>{name ?? admin('noName')}</bdi>
              </PageLink>
            ),
          ],
          [
            t('contact'),
            ({ phone_e164, email, has_printed_card }) =>
              phone_e164 ?? email ?? (has_printed_card && printed('card')),
          ],
          [t('card'), ({ card }) => card && `${card.stamps_count}/${card.stamps_required}`],
          [t('lastStamp'), ({ last_stamp_at }) => last_stamp_at && formatDate(last_stamp_at, timeZone)],
          [t('joined'), ({ joined_at }) => formatDate(joined_at, timeZone)],
        ]}
      />
    </>
  );
}
