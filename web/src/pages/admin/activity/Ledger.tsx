import { api, reply } from '../../../api/client.ts';
import { CheckField, SelectField } from '../../../console/form/choices.tsx';
import { TextField } from '../../../console/form/fields.tsx';
import { usePages } from '../../../console/load.ts';
import { consoleText } from '../../../console/text/index.ts';
import { useText } from '../../../i18n/text.ts';
import { useDraft } from '../../../lib/draft.ts';
import { branchChoices, useShop } from '../shop.ts';
import { useStaff } from '../team/StaffForm.tsx';
import { adminText } from '../text/index.ts';
import { LedgerTable } from './LedgerTable.tsx';
import { activityText } from './text/index.ts';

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
