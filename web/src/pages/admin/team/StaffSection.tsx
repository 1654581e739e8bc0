import { useState } from 'preact/hooks';
import { api, detailOf, reply } from '../../../api/client.ts';
import { ActionButton } from '../../../console/ActionButton.tsx';
import { ConfirmButton, Dialog, DialogButton, DialogForm, useClose } from '../../../console/Dialog.tsx';
import { useForm } from '../../../console/form/state.ts';
import { Heading, Tag } from '../../../console/layout.tsx';
import { Loaded } from '../../../console/Loaded.tsx';
import { Table } from '../../../console/Table.tsx';
import { consoleText } from '../../../console/text/index.ts';
import { translator, useText } from '../../../i18n/text.ts';
import { type ShopSection, useShop } from '../shop.ts';
import { adminText } from '../text/index.ts';
import { DevicesPanel } from './devices/DevicesPanel.tsx';
import {
  type IssuedPin,
  OwnPinField,
  PinNotice,
  type Staff,
  StaffFields,
  type StaffValues,
  useNewStaff,
  useStaff,
} from './StaffForm.tsx';
import { teamText } from './text/index.ts';

export const staff: ShopSection = {
  path: 'staff',
  label: () => translator(teamText)('staff'),
  icon: 'M5 4h14v17H5zM12 8a2.5 2.5 0 100 5 2.5 2.5 0 000-5M8.5 17.5c1-2.5 6-2.5 7 0',
  Page: StaffPage,
};

interface RowProps {
  person: Staff;
  reload: () => Promise<void>;
  onPin: (issued: IssuedPin) => void;
}

const pathOf = ({ staff_id }: Staff) => ({ params: { path: { staff_id } } });

function StaffPage() {
  const t = useText(teamText);
  const admin = useText(adminText);
  const kit = useText(consoleText);
  const { isOwner, mayGrantAccess, branchName } = useShop();
  const list = useStaff();
  const [issued, setIssued] = useState<IssuedPin>();

  function showPin(pin: IssuedPin) {
    setIssued(pin);
    void list.reload();
  }

  return (
    <>
      <Heading
        title={t('staff')}
        detail={t('staffHelp')}
        actions={
          mayGrantAccess && (
            <DialogButton class="button" label={t('addStaff')}>
              <NewStaff onPin={showPin} />
            </DialogButton>
          )
        }
      />
      <div class="panel">
        <Loaded of={list}>
          {(rows) => (
            <Table
              label={t('staff')}
              rows={rows}
              keyOf={({ staff_id }) => staff_id}
              empty={t('noStaff')}
              actions={(person) =>
                (isOwner || person.role === 'STAMPER') && (
                  <Actions person={person} reload={list.reload} onPin={showPin} />
                )
              }
              columns={[
                [
                  kit('name'),
                  ({ name, status }) => (
                    <>
                      <bdi>{name}</bdi> {status === 'DISABLED' && <Tag>{t('disabled')}</Tag>}
                    </>
                  ),
                ],
                [t('role'), ({ role }) => admin(`role_${role}`)],
                [admin('branch'), ({ branch_id }) => branchName(branch_id)],
              ]}
            />
          )}
        </Loaded>
      </div>
      {isOwner && list.data && <DevicesPanel staff={list.data} />}
      {issued && (
        <Dialog title={t('pinOf', { name: issued.staff.name })} onClose={() => setIssued(undefined)}>
          <ShownPin issued={issued} />
        </Dialog>
      )}
    </>
  );
}

function Actions(props: RowProps) {
  const t = useText(teamText);
  const kit = useText(consoleText);
  const { mayGrantAccess } = useShop();
  const { person, reload } = props;
  const [subject, path] = [person.name, pathOf(person)];
  return (
    <>
      <DialogButton class="link" label={kit('edit')} subject={subject} title={subject}>
        <EditStaff {...props} />
      </DialogButton>
      {mayGrantAccess && (
        <DialogButton class="link" label={t('resetPin')} subject={subject} title={subject}>
          <ResetPin {...props} />
        </DialogButton>
      )}
      {person.status === 'ENABLED' ? (
        <ConfirmButton
          key="disable"
          class="link"
          label={t('disable')}
          subject={subject}
          title={subject}
          detail={t('disableHelp')}
          act={() => reply(api.POST('/api/v1/admin/staff/{staff_id}/disable', path)).then(reload)}
        />
      ) : (
        <ActionButton
          class="link"
          label={t('enable')}
          subject={subject}
          act={() => reply(api.POST('/api/v1/admin/staff/{staff_id}/enable', path)).then(reload)}
          describe={(error) => detailOf(error).field === 'branch_id' && t('branchInactive')}
        />
      )}
      <ConfirmButton
        key="delete"
        class="link danger"
        label={kit('delete')}
        subject={subject}
        title={subject}
        detail={t('deleteHelp')}
        act={() => reply(api.DELETE('/api/v1/admin/staff/{staff_id}', path)).then(reload)}
      />
    </>
  );
}

function NewStaff({ onPin }: Pick<RowProps, 'onPin'>) {
  const t = useText(teamText);
  const form = useNewStaff(onPin);
  return (
    <DialogForm form={form} action={t('createPin')}>
      <StaffFields field={form.field} mayPromote={useShop().isOwner} />
      <OwnPinField {...form.field('pin')} />
    </DialogForm>
  );
}

function EditStaff({ person, reload }: RowProps) {
  const t = useText(teamText);
  const { isOwner, mayGrantAccess } = useShop();
  const { name, role, branch_id, revision } = person;
  const form = useForm<StaffValues>({
    saved: { name, role, branch_id },
    reload,
    submit: (values) =>
      reply(
        api.PUT('/api/v1/admin/staff/{staff_id}', { ...pathOf(person), body: { ...values, revision } }),
      ).then(reload),
  });
  return (
    <DialogForm form={form}>
      <StaffFields field={form.field} mayPromote={isOwner && (mayGrantAccess || role === 'ADMIN')} />
      <p class="muted small">{t('editHelp')}</p>
    </DialogForm>
  );
}

function ResetPin({ person, reload, onPin }: RowProps) {
  const t = useText(teamText);
  const form = useForm({
    saved: { pin: '' },
    reload,
    async submit({ pin }) {
      const body = { revision: person.revision, pin: pin.trim() || undefined };
      onPin(await reply(api.POST('/api/v1/admin/staff/{staff_id}/pin', { ...pathOf(person), body })));
    },
  });
  return (
    <DialogForm form={form} action={t('resetPin')} danger>
      <p>{t('resetHelp')}</p>
      <OwnPinField {...form.field('pin')} />
    </DialogForm>
  );
}

function ShownPin({ issued }: { issued: IssuedPin }) {
  const t = useText(teamText);
  return (
    <div class="stack">
      <PinNotice issued={issued} />
      <button class="button" onClick={useClose()}>
        {t('noted')}
      </button>
    </div>
  );
}
