import { api, reply } from '../../../api/client.ts';
import type { Schemas } from '../../../api/types.ts';
import { ConfirmButton, DialogButton, DialogForm } from '../../../console/Dialog.tsx';
import { SelectField } from '../../../console/form/choices.tsx';
import { TextArea, TextField } from '../../../console/form/fields.tsx';
import { useForm } from '../../../console/form/state.ts';
import { Panel, Tag } from '../../../console/layout.tsx';
import { usePages } from '../../../console/load.ts';
import { PagedTable } from '../../../console/Table.tsx';
import { consoleText } from '../../../console/text/index.ts';
import { formatDateTime } from '../../../i18n/format.ts';
import { useText } from '../../../i18n/text.ts';
import type { MemberPanelProps } from '../members/member.ts';
import { useShop } from '../shop.ts';
import { clientsText } from './text/index.ts';
import { fromWallClock, toWallClock } from './typed.ts';

type Appointment = Schemas['AppointmentRecord'];

const ALL = '/api/v1/admin/members/{member_id}/appointments';
const ONE = '/api/v1/admin/members/{member_id}/appointments/{appointment_id}';
const STATUSES = ['BOOKED', 'COMPLETED', 'CANCELLED', 'NO_SHOW'] as const;

export function AppointmentsPanel({ member: { member_id }, reload }: MemberPanelProps) {
  const t = useText(clientsText);
  const kit = useText(consoleText);
  const { timeZone } = useShop();
  const pages = usePages('appointments', (cursor) =>
    reply(api.GET(ALL, { params: { path: { member_id }, query: { cursor, limit: 10 } } })),
  );
  const refresh = () => Promise.all([pages.reload(), reload()]);

  const actions = (appointment: Appointment) => {
    const { title, appointment_id } = appointment;
    return (
      <>
        <DialogButton class="link" label={kit('edit')} subject={title} title={title}>
          <AppointmentForm {...{ member_id, appointment, refresh }} />
        </DialogButton>
        <ConfirmButton
          class="link danger"
          label={kit('delete')}
          subject={title}
          title={title}
          detail={t('deleteAppointment')}
          act={() =>
            reply(api.DELETE(ONE, { params: { path: { member_id, appointment_id } } })).then(refresh)
          }
        />
      </>
    );
  };

  return (
    <Panel
      title={t('appointments')}
      actions={
        <DialogButton label={t('addAppointment')}>
          <AppointmentForm {...{ member_id, refresh }} />
        </DialogButton>
      }
    >
      <PagedTable
        label={t('appointments')}
        pages={pages}
        keyOf={({ appointment_id }) => appointment_id}
        actions={actions}
        columns={[
          [t('title'), ({ title }) => <bdi>{title}</bdi>],
          [kit('when'), ({ starts_at }) => formatDateTime(starts_at, timeZone)],
          [
            kit('status'),
            ({ status = 'BOOKED' }) => <Tag tone={status === 'BOOKED' ? 'good' : 'plain'}>{t(status)}</Tag>,
          ],
        ]}
      />
    </Panel>
  );
}

interface FormProps {
  member_id: string;
  appointment?: Appointment;
  refresh: () => Promise<unknown>;
}

function AppointmentForm({ member_id, appointment, refresh }: FormProps) {
  const t = useText(clientsText);
  const kit = useText(consoleText);
  const { timeZone } = useShop();
  const shown = (at?: string | null) => (at ? toWallClock(at, timeZone) : '');
  const form = useForm({
    saved: {
      title: appointment?.title ?? '',
      starts_at: shown(appointment?.starts_at),
      ends_at: shown(appointment?.ends_at),
      status: appointment?.status ?? 'BOOKED',
      location: appointment?.location ?? '',
      note: appointment?.note ?? '',
    },
    reload: refresh,
    submit({ starts_at, ends_at, ...rest }) {
      const body = {
        ...rest,
        starts_at: fromWallClock(starts_at, timeZone),
        ends_at: ends_at ? fromWallClock(ends_at, timeZone) : null,
      };
      const call = appointment
        ? api.PUT(ONE, {
            params: { path: { member_id, appointment_id: appointment.appointment_id } },
            body: { ...body, revision: appointment.revision },
          })
        : api.POST(ALL, { params: { path: { member_id } }, body });
      return reply(call).then(refresh);
    },
  });
  return (
    <DialogForm form={form}>
      {appointment?.external_id && <p class="notice warning">{t('fromSystem')}</p>}
      <TextField {...form.field('title')} label={t('title')} required maxLength={120} />
      <TextField
        {...form.field('starts_at')}
        label={t('starts')}
        hint={timeZone}
        type="datetime-local"
        required
      />
      <TextField
        {...form.field('ends_at')}
        label={t('ends')}
        type="datetime-local"
        invalid={t('endsTooSoon')}
      />
      <TextField {...form.field('location')} label={t('location')} maxLength={200} />
      <TextArea {...form.field('note')} label={t('note')} maxLength={500} rows={2} />
      <SelectField
        {...form.field('status')}
        label={kit('status')}
        options={Object.fromEntries(STATUSES.map((status) => [status, t(status)]))}
      />
    </DialogForm>
  );
}
