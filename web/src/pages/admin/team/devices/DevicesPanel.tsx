import { api, reply } from '../../../../api/client.ts';
import { allPages } from '../../../../api/pages.ts';
import type { Schemas } from '../../../../api/types.ts';
import { ConfirmButton } from '../../../../console/Dialog.tsx';
import { Panel } from '../../../../console/layout.tsx';
import { useLoad } from '../../../../console/load.ts';
import { Loaded } from '../../../../console/Loaded.tsx';
import { Table } from '../../../../console/Table.tsx';
import { formatDateTime } from '../../../../i18n/format.ts';
import { useText } from '../../../../i18n/text.ts';
import { describeDevice } from '../../../account/device.ts';
import { useShop } from '../../shop.ts';
import type { Staff } from '../StaffForm.tsx';
import { devicesText } from './text/index.ts';

type Device = Schemas['StaffDevice'];

const lastUse = (device: Device) =>
  [device.last_sign_in_at ?? '', device.last_wrong_pin_at ?? ''].sort()[1] ?? '';

async function readDevices(): Promise<Device[]> {
  const pages = await allPages((options) => reply(api.GET('/api/v1/admin/devices', options)));
  return pages.flatMap(({ devices }) => devices).sort((a, b) => lastUse(b).localeCompare(lastUse(a)));
}

export function DevicesPanel({ staff }: { staff: Staff[] }) {
  const t = useText(devicesText);
  const { timeZone } = useShop();
  // Disabling or deleting someone takes their devices off the list.
  const load = useLoad(
    readDevices,
    staff.map(({ revision }) => revision),
  );
  const nameOf = ({ user_agent }: Device) => describeDevice(user_agent) || t('unknown');
  const when = (at: string | null) => (at ? formatDateTime(at, timeZone) : '—');
  const forget = ({ device_id }: Device) =>
    reply(api.DELETE('/api/v1/admin/devices/{device_id}', { params: { path: { device_id } } })).then(
      load.reload,
    );
  return (
    <Panel
      title={t('title')}
      detail={t('help')}
      actions={
        <ConfirmButton
          label={t('forgetAll')}
          title={t('forgetAll')}
          detail={t('forgetAllHelp')}
          act={() => reply(api.DELETE('/api/v1/admin/devices')).then(load.reload)}
        />
      }
    >
      <Loaded of={load}>
        {(rows) => (
          <Table
            label={t('title')}
            rows={rows}
            keyOf={({ device_id }) => device_id}
            empty={t('none')}
            actions={(device) => (
              <ConfirmButton
                class="link danger"
                label={t('forget')}
                subject={nameOf(device)}
                title={nameOf(device)}
                detail={t('forgetHelp')}
                act={() => forget(device)}
              />
            )}
            columns={[
              [t('device'), nameOf],
              [
                t('usedBy'),
                ({ staff_id }) => <bdi>{staff.find((it) => it.staff_id === staff_id)?.name ?? '—'}</bdi>,
              ],
              [t('signedIn'), ({ last_sign_in_at }) => when(last_sign_in_at)],
              [t('wrongPin'), ({ last_wrong_pin_at }) => when(last_wrong_pin_at)],
            ]}
          />
        )}
      </Loaded>
    </Panel>
  );
}
