import { api, detailOf, reply } from '../../../api/client.ts';
import { DialogButton, DialogForm } from '../../../console/Dialog.tsx';
import { TextField } from '../../../console/form/fields.tsx';
import { useForm } from '../../../console/form/state.ts';
import { consoleText } from '../../../console/text/index.ts';
import { formatDateTime } from '../../../i18n/format.ts';
import { useText } from '../../../i18n/text.ts';
import type { Member } from '../members/member.ts';
import { useShop } from '../shop.ts';
import { type Entry, headlineOf } from './entries.ts';
import { activityText } from './text/index.ts';

const REFUSALS = ['already_undone', 'reward_collected', 'expired', 'not_undoable', 'too_old'] as const;

interface Props {
  entry: Entry;
  /** With those of the entries that continue it. */
  stamps: number;
  onUndone: (member: Member) => void;
}

export function UndoButton(props: Props) {
  const t = useText(activityText);
  const { entry, stamps } = props;
  const what = `${t(headlineOf(entry), { count: stamps })}, ${formatDateTime(entry.at, useShop().timeZone)}`;
  return (
    <DialogButton class="link" label={t('undo')} subject={what} title={t('undoTitle')}>
      <UndoForm {...props} what={what} />
    </DialogButton>
  );
}

function UndoForm({ entry, onUndone, what }: Props & { what: string }) {
  const t = useText(activityText);
  const kit = useText(consoleText);
  const { member_id, sequence, member_name, type } = entry;
  const form = useForm({
    saved: { reason: '' },
    submit: (body) =>
      reply(
        api.POST('/api/v1/admin/members/{member_id}/history/{sequence}/undo', {
          params: { path: { member_id, sequence } },
          body,
        }),
      ).then(onUndone),
  });
  const describe = (error: unknown) => {
    const refusal = REFUSALS.find((it) => it === detailOf(error).reason);
    return refusal && t(`undo_${refusal}`);
  };
  return (
    <DialogForm form={form} action={t('undo')} done={t('undone')} describe={describe} danger>
      <div>
        <strong>
          <bdi>{member_name}</bdi>
        </strong>
        <p>{what}</p>
      </div>
      <p class="muted">{t(type === 'REDEEM' ? 'undoRedemptionHelp' : 'undoStampHelp')}</p>
      <TextField
        {...form.field('reason')}
        label={t('reason')}
        hint={t('reasonHint')}
        invalid={kit('required')}
        required
        maxLength={200}
      />
    </DialogForm>
  );
}
