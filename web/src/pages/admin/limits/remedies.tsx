// What an owner can do, in one press, about customers who get no code.

import { api } from '../../../api/client.ts';
import { ActionButton } from '../../../console/ActionButton.tsx';
import { DialogButton, DialogForm } from '../../../console/Dialog.tsx';
import { TextArea } from '../../../console/form/fields.tsx';
import { formatDate } from '../../../console/format.ts';
import { consoleText } from '../../../console/text/index.ts';
import { announce } from '../../../console/Toast.tsx';
import { useText } from '../../../i18n/text.ts';
import { type Settings, useSettingsForm, useShop } from '../shop.ts';
import type { Kind } from './budgets.ts';
import { limitsText } from './text/index.ts';

const BETWEEN_REQUESTS_MS = 24 * 3600 * 1000;

/** Saves a change to the sign-in policy. After a failure it reloads, so that a second press is up to date. */
function PolicyButton({ label, change }: { label: string; change: Partial<Settings> }) {
  const kit = useText(consoleText);
  const { settings, save, reload } = useShop();
  const { sign_in, follow_ceilings, revision } = { ...settings, ...change };
  const act = () =>
    save(api.PUT('/api/v1/admin/sign-in-policy', { body: { sign_in, follow_ceilings, revision } })).then(
      () => announce(kit('saved')),
      async (error: unknown) => {
        await reload();
        throw error;
      },
    );
  return <ActionButton label={label} act={act} />;
}

/** Shown only where the shop could offer the channel and does not. */
export function AddChannel({ channel }: { channel: 'sms' | 'email' }) {
  const t = useText(limitsText);
  const { sign_in, available_channels } = useShop().settings;
  if (sign_in.channels.includes(channel) || !available_channels.includes(channel)) return null;
  const channels = [...sign_in.channels, channel];
  return <PolicyButton label={t(`add_${channel}`)} change={{ sign_in: { ...sign_in, channels } }} />;
}

export function FollowCeiling({ kind }: { kind: Kind }) {
  const t = useText(limitsText);
  const follow_ceilings = { ...useShop().settings.follow_ceilings, [kind]: true };
  return <PolicyButton label={t(`follow_${kind}`)} change={{ follow_ceilings }} />;
}

export function AskForMore() {
  const t = useText(limitsText);
  const { settings, timeZone } = useShop();
  const asked = settings.ceiling_request?.at;
  return (
    <>
      {asked && <p>{t('askedOn', { date: formatDate(asked, timeZone) })}</p>}
      {(!asked || Date.now() - Date.parse(asked) > BETWEEN_REQUESTS_MS) && (
        <DialogButton label={t('ask')}>
          <RequestForm />
        </DialogButton>
      )}
    </>
  );
}

function RequestForm() {
  const t = useText(limitsText);
  const form = useSettingsForm({ note: '' }, (body) => api.POST('/api/v1/admin/ceiling-request', { body }));
  return (
    <DialogForm form={form} action={t('sendRequest')} done={t('requestSent')}>
      <p>{t('askHelp')}</p>
      <TextArea {...form.field('note')} label={t('note')} maxLength={500} />
    </DialogForm>
  );
}
