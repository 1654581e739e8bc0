import { api, detailOf, reply } from '../../../api/client.ts';
import { ConfirmButton, DialogButton, DialogForm } from '../../../console/Dialog.tsx';
import { TextArea, TextField } from '../../../console/form/fields.tsx';
import { type Binding, useForm } from '../../../console/form/state.ts';
import { Heading, Tag } from '../../../console/layout.tsx';
import { Table } from '../../../console/Table.tsx';
import { consoleText } from '../../../console/text/index.ts';
import { translator, useText } from '../../../i18n/text.ts';
import { PageLink } from '../../../ui/PageLink.tsx';
import { type Branch, type ShopSection, useShop } from '../shop.ts';
import { adminText } from '../text/index.ts';
import { teamText } from './text/index.ts';

export const branches: ShopSection = {
  path: 'branches',
  label: () => translator(teamText)('branches'),
  icon: 'M12 21c-4.5-4.5-7-8-7-11a7 7 0 0114 0c0 3-2.5 6.5-7 11M12 7.5a2.5 2.5 0 100 5 2.5 2.5 0 000-5',
  Page: BranchesPage,
};

function write({ branch_id, name, address_text, coordinates, active, revision }: Branch) {
  return reply(
    api.PUT('/api/v1/admin/branches/{branch_id}', {
      params: { path: { branch_id } },
      body: { name, address_text, coordinates, active, revision },
    }),
  );
}

function BranchesPage() {
  const t = useText(teamText);
  const admin = useText(adminText);
  const kit = useText(consoleText);
  const { branches, reload } = useShop();

  const actions = (branch: Branch) => {
    const { active, name, branch_id } = branch;
    return (
      <>
        {active && (
          <PageLink to={`/admin/poster/${branch_id}`} aria-label={`${admin('poster')}: ${name}`}>
            {admin('poster')}
          </PageLink>
        )}
        <DialogButton class="link" label={kit('edit')} subject={name}>
          <BranchDialog branch={branch} />
        </DialogButton>
        <ConfirmButton
          class={active ? 'link danger' : 'link'}
          danger={active}
          label={t(active ? 'deactivate' : 'activate')}
          subject={name}
          title={name}
          detail={t(active ? 'deactivateHelp' : 'activateHelp')}
          act={() => write({ ...branch, active: !active }).then(reload)}
          reload={reload}
          describe={(error) => detailOf(error).field === 'active' && t('staysActive')}
        />
      </>
    );
  };

  return (
    <>
      <Heading
        title={t('branches')}
        detail={t('branchesHelp')}
        actions={
          <DialogButton class="button" label={t('addBranch')}>
            <BranchDialog />
          </DialogButton>
        }
      />
      <div class="panel">
        <Table
          label={t('branches')}
          rows={branches}
          keyOf={({ branch_id }) => branch_id}
          actions={actions}
          columns={[
            [kit('name'), ({ name }) => name],
            [t('branchAddress'), ({ address_text }) => address_text?.replaceAll('\n', ', ')],
            [
              kit('status'),
              ({ active }) => <Tag tone={active ? 'good' : 'plain'}>{t(active ? 'active' : 'inactive')}</Tag>,
            ],
          ]}
        />
      </div>
    </>
  );
}

/** Edits the branch, or adds one. */
export function useBranchForm(branch?: Branch) {
  const { reload } = useShop();
  return useForm({
    saved: {
      name: branch?.name ?? '',
      address_text: branch?.address_text ?? '',
      coordinates: branch?.coordinates ?? '',
    },
    reload,
    submit: (body) =>
      (branch ? write({ ...branch, ...body }) : reply(api.POST('/api/v1/admin/branches', { body }))).then(
        reload,
      ),
  });
}

export function BranchNameField(props: Binding<string>) {
  const t = useText(teamText);
  return (
    <TextField
      {...props}
      label={t('branchName')}
      hint={t('branchHint')}
      taken={t('branchTaken')}
      required
      maxLength={100}
    />
  );
}

function BranchDialog({ branch }: { branch?: Branch }) {
  const t = useText(teamText);
  const form = useBranchForm(branch);
  const { available_passes } = useShop().settings;
  return (
    <DialogForm form={form}>
      <BranchNameField {...form.field('name')} />
      <TextArea {...form.field('address_text')} label={t('branchAddress')} maxLength={300} />
      {available_passes.includes('APPLE') && (
        <TextField
          {...form.field('coordinates')}
          label={t('coordinates')}
          hint={t('coordinatesHint')}
          invalid={t('badCoordinates')}
          verbatim
        />
      )}
    </DialogForm>
  );
}
