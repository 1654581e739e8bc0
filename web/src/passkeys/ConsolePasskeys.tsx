import { detailOf } from '../api/client.ts';
import { ActionButton } from '../console/ActionButton.tsx';
import { ConfirmButton, DialogButton, DialogForm } from '../console/Dialog.tsx';
import { TextField } from '../console/form/fields.tsx';
import { useForm } from '../console/form/state.ts';
import { Panel } from '../console/layout.tsx';
import { useLoad } from '../console/load.ts';
import { Loaded } from '../console/Loaded.tsx';
import { Table } from '../console/Table.tsx';
import { consoleText } from '../console/text/index.ts';
import { announce } from '../console/Toast.tsx';
import { useText } from '../i18n/text.ts';
import { useAction } from '../lib/action.ts';
import { ErrorText } from '../ui/Message.tsx';
import { canUsePasskeys } from './browser.ts';
import { describePasskeyError } from './errors.ts';
import type { Keyring, Passkey } from './keyring.ts';
import { Unavailable } from './SignInButton.tsx';
import { passkeyText } from './text/index.ts';
import { describeUsage } from './usage.ts';

interface Props {
  keyring: Keyring;
  timeZone: string;
  signOut: () => Promise<unknown>;
}

/** An owner's or a platform admin's own passkeys. */
export function ConsolePasskeys({ keyring, timeZone, signOut }: Props) {
  const t = useText(passkeyText);
  const kit = useText(consoleText);
  const passkeys = useLoad(keyring.list);
  const { busy, error, run } = useAction();

  async function add() {
    await keyring.add();
    await passkeys.reload();
    announce(t('added'));
  }

  const actions = (passkey: Passkey) => (
    <>
      <DialogButton class="link" label={t('rename')} subject={passkey.name}>
        <Rename passkey={passkey} save={(name) => keyring.rename(passkey, name).then(passkeys.reload)} />
      </DialogButton>
      <ConfirmButton
        class="link danger"
        label={t('remove')}
        subject={passkey.name}
        title={t('removeTitle')}
        detail={t('removeHelp')}
        act={() => keyring.remove(passkey).then(passkeys.reload)}
      />
    </>
  );

  return (
    <Panel title={t('title')} detail={t('help')}>
      <Loaded of={passkeys}>
        {(rows) => (
          <Table
            label={t('title')}
            rows={rows}
            keyOf={({ passkey_id }) => passkey_id}
            empty={t('none')}
            columns={[
              [t('name'), ({ name }) => <bdi>{name}</bdi>],
              [kit('when'), (passkey) => describeUsage(passkey, timeZone)],
            ]}
            actions={actions}
          />
        )}
      </Loaded>
      <ErrorText>{error !== undefined && describePasskeyError(error)}</ErrorText>
      <div class="actions">
        {detailOf(error).reason === 'recent_sign_in_required' ? (
          // The address stays, so signing in leads back here.
          <ActionButton
            class="button"
            label={t('signInAgain')}
            act={() => signOut().then(() => location.reload())}
          />
        ) : canUsePasskeys() ? (
          <button class="button" aria-busy={busy} onClick={() => run(add)}>
            {t('add')}
          </button>
        ) : (
          <Unavailable />
        )}
      </div>
    </Panel>
  );
}

function Rename({ passkey, save }: { passkey: Passkey; save: (name: string) => Promise<unknown> }) {
  const t = useText(passkeyText);
  const form = useForm({ saved: { name: passkey.name }, submit: ({ name }) => save(name) });
  return (
    <DialogForm form={form}>
      <TextField
        {...form.field('name')}
        label={t('name')}
        required
        maxLength={60}
        invalid={t('invalidName')}
      />
    </DialogForm>
  );
}
