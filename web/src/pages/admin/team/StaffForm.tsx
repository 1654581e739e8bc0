// The parts of adding and editing staff that the section and the guide share.

import { api, reply } from '../../../api/client.ts';
import type { Schemas } from '../../../api/types.ts';
import { Copyable } from '../../../console/ActionButton.tsx';
import { CardsField, SelectField } from '../../../console/form/choices.tsx';
import { TextField } from '../../../console/form/fields.tsx';
import { type Binding, type FormState, useForm } from '../../../console/form/state.ts';
import { useLoad } from '../../../console/load.ts';
import { consoleText } from '../../../console/text/index.ts';
import { useText } from '../../../i18n/text.ts';
import { branchChoices, useShop } from '../shop.ts';
import { adminText } from '../text/index.ts';
import { teamText } from './text/index.ts';
import './team.css';

export type Staff = Schemas['StaffRecord'];
export type IssuedPin = Schemas['StaffWithPin'];
export type StaffValues = Pick<Staff, 'name' | 'role' | 'branch_id'>;

export function useStaff() {
  return useLoad(async () => (await reply(api.GET('/api/v1/admin/staff'))).staff);
}

export function useNewStaff(onAdded: (issued: IssuedPin) => void) {
  const branch_id = useShop().branches.find(({ active }) => active)?.branch_id ?? '';
  return useForm<StaffValues & { pin: string }>({
    saved: { name: '', role: 'STAMPER', branch_id, pin: '' },
    async submit({ pin, ...rest }) {
      onAdded(
        await reply(api.POST('/api/v1/admin/staff', { body: { ...rest, pin: pin.trim() || undefined } })),
      );
    },
  });
}

export function StaffFields({
  field,
  mayPromote,
}: Pick<FormState<StaffValues>, 'field'> & { mayPromote: boolean }) {
  const t = useText(teamText);
  const admin = useText(adminText);
  const kit = useText(consoleText);
  const branch = field('branch_id');
  const branches = useShop().branches.filter(({ active, branch_id }) => active || branch_id === branch.value);
  return (
    <>
      <TextField {...field('name')} label={kit('name')} required maxLength={100} />
      {branches.length > 1 && (
        <SelectField {...branch} label={admin('branch')} options={branchChoices(branches)} />
      )}
      {mayPromote && (
        <CardsField
          {...field('role')}
          label={t('role')}
          options={{ STAMPER: admin('role_STAMPER'), ADMIN: admin('role_ADMIN') }}
          details={{ STAMPER: t('stamperHelp'), ADMIN: t('adminHelp') }}
        />
      )}
    </>
  );
}

/** Folded away, because a generated PIN is the safer one. */
export function OwnPinField(props: Binding<string>) {
  const t = useText(teamText);
  const admin = useText(adminText);
  return (
    <details class="fold">
      <summary>{t('ownPin')}</summary>
      <TextField
        {...props}
        label={admin('pin')}
        inputMode="numeric"
        hint={t('ownPinHint')}
        invalid={t('weakPin')}
        taken={t('pinTaken')}
      />
    </details>
  );
}

export function PinNotice({ issued: { pin, staff } }: { issued: IssuedPin }) {
  const t = useText(teamText);
  const kit = useText(consoleText);
  const { home } = useShop();
  return (
    <div class="stack" data-unfinished>
      <output class="issued-pin" tabIndex={-1} autofocus aria-label={t('pinOf', { name: staff.name })}>
        {pin}
      </output>
      <p>
        <strong>{t('shownOnce')}</strong> {t('pinUse', { name: staff.name })}
      </p>
      <Copyable label={kit('copyLink')} text={`${home}/staff`} />
    </div>
  );
}
