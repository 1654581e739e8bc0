import { api, reply } from '../../../api/client.ts';
import type { Schemas } from '../../../api/types.ts';
import { CheckField, SelectField } from '../../../console/form/choices.tsx';
import { TextField } from '../../../console/form/fields.tsx';
import { Tag } from '../../../console/layout.tsx';
import { type Pages, usePages } from '../../../console/load.ts';
import { PagedTable } from '../../../console/Table.tsx';
import { consoleText } from '../../../console/text/index.ts';
import { formatDateTime } from '../../../i18n/format.ts';
import { useText } from '../../../i18n/text.ts';
import { useDraft } from '../../../lib/draft.ts';
import { PageLink } from '../../../ui/PageLink.tsx';
import { branchChoices, useShop } from '../shop.ts';
import { useStaff } from '../team/StaffForm.tsx';
import { adminText } from '../text/index.ts';
import { activityText } from './text/index.ts';

type Entry = Schemas['LedgerRecord'];

export function Ledger() {
  const t = useText(activityText);
  const admin = useText(adminText);
  const kit = useText(consoleText);
  const { branches } = useShop();
  const staff = useStaff().data ?? [];
  const [filter, edit] = useDraft({ from: '', to: '', branch_id: '', staff_id: '', flagged: false });
  const query = Object.fromEntries(Object.entries(filter).filter(([, value]) => value)) as Partial<
    typeof filter
  >;
  const pages = usePages(
    'entries',
    (cursor) => reply(api.GET('/api/v1/admin/ledger', { params: { query: { ...query, cursor } } })),
    query,
  );
  const bind = <Name extends keyof typeof filter>(name: Name) => ({
    value: filter[name],
    onValue: (value: (typeof filter)[Name]) => edit({ [name]: value }),
  });

  return (
    <div class="panel">
      <div class="filters">
        <TextField {...bind('from')} type="date" label={kit('from')} />
        <TextField {...bind('to')} type="date" label={kit('to')} />
        <SelectField
          {...bind('branch_id')}
          label={admin('branch')}
          options={{ '': kit('all'), ...branchChoices(branches) }}
        />
        <SelectField
          {...bind('staff_id')}
          label={t('staff')}
          options={{
            '': kit('all'),
            ...Object.fromEntries(staff.map(({ staff_id, name }) => [staff_id, name])),
          }}
        />
      </div>
      <CheckField {...bind('flagged')} label={t('onlyFlagged')} />
      <LedgerTable label={t('ledger')} pages={pages} />
    </div>
  );
}

export function LedgerTable({
  label,
  pages,
  ofOne,
}: {
  label: string;
  pages: Pages<Entry>;
  ofOne?: boolean;
}) {
  const t = useText(activityText);
  const admin = useText(adminText);
  const kit = useText(consoleText);
  const { timeZone, branchName } = useShop();

  const what = ({ type, stamps, flags }: Entry) => (
    <>
      {type === 'REDEEM' ? t('redeemed') : t('stamped', { count: stamps })}{' '}
      {flags.map((flag) => (
        <Tag key={flag} tone="warning">
          {t(`flag_${flag}`)}
        </Tag>
      ))}
    </>
  );
  const member = ({ member_erased, member_id, member_name }: Entry) =>
    member_erased ? (
      t('erased')
    ) : (
      <PageLink to={`/admin/members/${member_id}`}>
        <bdi>{member_name ?? admin('noName')}</bdi>
      </PageLink>
    );

  return (
    <PagedTable
      label={label}
      pages={pages}
      keyOf={({ member_id, sequence }) => `${member_id}/${sequence}`}
      empty={t('noEntries')}
      columns={[
        [t('entry'), what],
        !ofOne && [t('member'), member],
        [t('staff'), ({ staff_name }) => staff_name],
        [admin('branch'), ({ branch_id }) => branchName(branch_id)],
        [kit('when'), ({ at }) => formatDateTime(at, timeZone)],
      ]}
    />
  );
}
