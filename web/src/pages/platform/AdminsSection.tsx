import { api, reply } from '../../api/client.ts';
import type { Schemas } from '../../api/types.ts';
import { ConfirmButton, DialogButton, DialogForm } from '../../console/Dialog.tsx';
import { CardsField, SelectField } from '../../console/form/choices.tsx';
import { EmailField, NewPasswordField, TextField } from '../../console/form/fields.tsx';
import { type Binding, useForm } from '../../console/form/state.ts';
import { Heading, Tag } from '../../console/layout.tsx';
import { usePages } from '../../console/load.ts';
import type { Section } from '../../console/Shell.tsx';
import { PagedTable } from '../../console/Table.tsx';
import { type Admin, useOperator } from './operator.ts';
import { t } from './text/index.ts';

const ADMIN = '/api/v1/platform/admins/{admin_id}';

export const admins: Section = {
  path: 'admins',
  label: () => t('admins'),
  icon: 'M12 3l7.5 3v6c0 4.5-3 7.5-7.5 9-4.5-1.5-7.5-4.5-7.5-9V6zM9 12l2 2 4-4',
  Page: AdminsPage,
};

export function useAdmins() {
  return usePages('admins', (cursor) =>
    reply(api.GET('/api/v1/platform/admins', { params: { query: { cursor } } })),
  );
}

const pathOf = ({ admin_id }: Admin) => ({ params: { path: { admin_id } } });

function AdminsPage() {
  const { isSuper } = useOperator();
  const pages = useAdmins();
  const { reload } = pages;

  const actions = (admin: Admin) => (
    <>
      <DialogButton class="link" label={t('edit')} subject={admin.name} title={admin.email}>
        <EditAdmin admin={admin} reload={reload} />
      </DialogButton>
      <ConfirmButton
        class="link danger"
        label={t('remove')}
        subject={admin.name}
        title={t('removeTitle', { name: admin.name })}
        detail={t('removeHelp')}
        act={() => reply(api.DELETE(ADMIN, pathOf(admin))).then(reload)}
      />
    </>
  );

  return (
    <>
      <Heading
        title={t('admins')}
        actions={
          isSuper && (
            <DialogButton class="button" label={t('addAdmin')}>
              <NewAdmin reload={reload} />
            </DialogButton>
          )
        }
      />
      <div class="panel">
        <PagedTable
          label={t('admins')}
          pages={pages}
          keyOf={({ admin_id }) => admin_id}
          actions={isSuper && actions}
          columns={[
            [t('name'), ({ name }) => name],
            [t('email'), ({ email }) => email],
            [t('role'), ({ role }) => t(role)],
            [
              t('status'),
              ({ status }) => <Tag tone={status === 'ACTIVE' ? 'good' : 'plain'}>{t(status)}</Tag>,
            ],
          ]}
        />
      </div>
    </>
  );
}

function RoleField(props: Binding<Admin['role']>) {
  return (
    <CardsField
      {...props}
      label={t('role')}
      options={{ READ_ONLY: t('READ_ONLY'), ADMIN: t('ADMIN'), SUPER_ADMIN: t('SUPER_ADMIN') }}
      details={{ READ_ONLY: t('READ_ONLY_help'), ADMIN: t('ADMIN_help'), SUPER_ADMIN: t('SUPER_ADMIN_help') }}
    />
  );
}

function NewAdmin({ reload }: { reload: () => Promise<void> }) {
  const form = useForm<Schemas['NewPlatformAdmin']>({
    saved: { name: '', email: '', password: '', role: 'READ_ONLY' },
    submit: (body) => reply(api.POST('/api/v1/platform/admins', { body })).then(reload),
  });
  return (
    <DialogForm form={form} action={t('addAdmin')}>
      <TextField {...form.field('name')} label={t('name')} required maxLength={100} />
      <EmailField {...form.field('email')} required />
      <NewPasswordField {...form.field('password')} label={t('firstPassword')} required />
      <RoleField {...form.field('role')} />
    </DialogForm>
  );
}

function EditAdmin({ admin, reload }: { admin: Admin; reload: () => Promise<void> }) {
  const { name, role, status, revision } = admin;
  const form = useForm({
    saved: { name, role, status, password: '' },
    reload,
    submit(_, { password, ...changed }) {
      const body = { ...changed, revision, password: password || undefined };
      return reply(api.PATCH(ADMIN, { ...pathOf(admin), body })).then(reload);
    },
  });
  return (
    <DialogForm form={form}>
      <TextField {...form.field('name')} label={t('name')} required maxLength={100} />
      <RoleField {...form.field('role')} />
      <SelectField
        {...form.field('status')}
        label={t('status')}
        options={{ ACTIVE: t('ACTIVE'), DISABLED: t('DISABLED') }}
      />
      <NewPasswordField
        {...form.field('password')}
        label={t('replacePassword')}
        hint={t('replacePasswordHint')}
      />
    </DialogForm>
  );
}
