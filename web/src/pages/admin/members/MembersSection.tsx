import { useState } from 'preact/hooks';
import { api, reply } from '../../../api/client.ts';
import { navigate } from '../../../app/router.ts';
import { DialogButton, DialogForm } from '../../../console/Dialog.tsx';
import { SelectField } from '../../../console/form/choices.tsx';
import { EmailField, TextField } from '../../../console/form/fields.tsx';
import { useForm } from '../../../console/form/state.ts';
import { Heading } from '../../../console/layout.tsx';
import type { SectionProps } from '../../../console/Shell.tsx';
import { consoleText } from '../../../console/text/index.ts';
import { translator, useText } from '../../../i18n/text.ts';
import { PageLink } from '../../../ui/PageLink.tsx';
import { branchChoices, type ShopSection, useShop } from '../shop.ts';
import { adminText } from '../text/index.ts';
import { PhoneField } from './ContactPanel.tsx';
import { MemberPage } from './MemberPage.tsx';
import { MemberSearch } from './MemberSearch.tsx';
import { MergePage } from './merge/MergePage.tsx';
import { membersText } from './text/index.ts';

export const members: ShopSection = {
  path: 'members',
  label: () => translator(membersText)('title'),
  icon: 'M9 4.5a3.5 3.5 0 100 7 3.5 3.5 0 000-7M2.5 20c1-7 12-7 13 0M16 5a3.3 3.3 0 010 6.3M18.5 15c1.6.8 2.7 2.5 3 5',
  Page: MembersPage,
};

function MembersPage({ rest: [id, page, otherId] }: SectionProps) {
  const { mayMoveMembers } = useShop();
  // Held here, so that coming back from a member finds the search as it was.
  const [search, setSearch] = useState('');
  if (!id) return <MemberList search={search} onSearch={setSearch} />;
  if (page === 'merge' && mayMoveMembers) return <MergePage key={id} id={id} otherId={otherId} />;
  return <MemberPage key={id} id={id} />;
}

function MemberList(props: { search: string; onSearch: (text: string) => void }) {
  const t = useText(membersText);
  const { mayGrantAccess, mayMoveMembers } = useShop();
  return (
    <>
      <Heading
        title={t('title')}
        actions={
          <>
            {mayMoveMembers && (
              <PageLink class="button secondary" to="/admin/data">
                {t('importList')}
              </PageLink>
            )}
            {mayGrantAccess && (
              <DialogButton class="button" label={t('add')}>
                <NewMember />
              </DialogButton>
            )}
          </>
        }
      />
      <div class="panel">
        <MemberSearch {...props} />
      </div>
    </>
  );
}

function NewMember() {
  const t = useText(membersText);
  const admin = useText(adminText);
  const kit = useText(consoleText);
  const branches = useShop().branches.filter(({ active }) => active);
  const form = useForm({
    saved: { name: '', phone_e164: '', email: '', branch_id: '' },
    async submit(values) {
      const body = Object.fromEntries(Object.entries(values).filter(([, value]) => value.trim()));
      const { member_id } = await reply(api.POST('/api/v1/admin/members', { body }));
      navigate(`/admin/members/${member_id}`);
    },
  });
  return (
    <DialogForm form={form} action={t('add')}>
      <p class="muted">{t('addHelp')}</p>
      <TextField {...form.field('name')} label={kit('name')} maxLength={100} />
      <PhoneField {...form.field('phone_e164')} required={!form.values.email.trim()} />
      <EmailField {...form.field('email')} taken={t('addressTaken')} />
      <SelectField {...form.field('branch_id')} label={admin('branch')} options={branchChoices(branches)} />
    </DialogForm>
  );
}
