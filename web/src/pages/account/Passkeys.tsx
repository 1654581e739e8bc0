import { useState } from 'preact/hooks';
import { memberReply } from '../../app/session.ts';
import { useLoad } from '../../console/load.ts';
import { useText } from '../../i18n/text.ts';
import { useAction } from '../../lib/action.ts';
import { canUsePasskeys } from '../../passkeys/browser.ts';
import { describePasskeyError } from '../../passkeys/errors.ts';
import { keyringOf, type Passkey } from '../../passkeys/keyring.ts';
import { Unavailable } from '../../passkeys/SignInButton.tsx';
import { passkeyText } from '../../passkeys/text/index.ts';
import { describeUsage } from '../../passkeys/usage.ts';
import { Field } from '../../ui/Field.tsx';
import { Form } from '../../ui/Form.tsx';
import { ErrorText } from '../../ui/Message.tsx';
import { PageLink } from '../../ui/PageLink.tsx';
import { Cancel } from './parts.tsx';
import type { TaskProps } from './task.ts';
import { accountText } from './text/index.ts';

const keyring = keyringOf('me', memberReply);

export function Passkeys({ timeZone }: { timeZone: string }) {
  const t = useText(passkeyText);
  const account = useText(accountText);
  const { data: passkeys, error, reload } = useLoad(keyring.list);
  const [edited, setEdited] = useState<Passkey>();

  if (edited) return <EditPasskey passkey={edited} close={() => reload().then(() => setEdited(undefined))} />;
  return (
    <section class="panel">
      <h2>{t('title')}</h2>
      {passkeys?.length ? (
        <ul class="rows">
          {passkeys.map((passkey) => (
            <li key={passkey.passkey_id}>
              <div>
                <p>
                  <bdi>{passkey.name}</bdi>
                </p>
                <p class="muted small">{describeUsage(passkey, timeZone)}</p>
              </div>
              <button
                class="link"
                aria-label={`${account('change')}: ${passkey.name}`}
                onClick={() => setEdited(passkey)}
              >
                {account('change')}
              </button>
            </li>
          ))}
        </ul>
      ) : (
        <p class="muted">{t('help')}</p>
      )}
      <ErrorText>{error !== undefined && describePasskeyError(error)}</ErrorText>
      {canUsePasskeys() ? (
        <PageLink to="/account/passkey" class="button secondary">
          {t('add')}
        </PageLink>
      ) : (
        <Unavailable />
      )}
    </section>
  );
}

function EditPasskey({ passkey, close }: { passkey: Passkey; close: () => Promise<void> }) {
  const t = useText(passkeyText);
  const account = useText(accountText);
  const [name, setName] = useState(passkey.name);
  const { busy, error, run } = useAction();
  return (
    <Form onSubmit={() => run(() => keyring.rename(passkey, name).then(close))}>
      <h2>{t('passkey')}</h2>
      <Field label={t('name')} value={name} onValue={setName} required maxLength={60} autofocus />
      <ErrorText>{error !== undefined && describePasskeyError(error)}</ErrorText>
      <button class="button" aria-busy={busy}>
        {account('save')}
      </button>
      <div class="step-actions">
        <button type="button" class="link" onClick={() => run(close)}>
          {account('cancel')}
        </button>
        <button
          type="button"
          class="link danger"
          onClick={() => run(() => keyring.remove(passkey).then(close))}
        >
          {t('remove')}
        </button>
      </div>
    </Form>
  );
}

export function AddPasskey({ member, recently, onDone }: TaskProps) {
  const t = useText(passkeyText);
  const { busy, error, run } = useAction();
  return (
    <Form onSubmit={() => run(() => recently(keyring.add).then(() => onDone(member, 'passkeySaved')))}>
      <h2>{t('add')}</h2>
      <p class="muted">
        {t('help')} {t('ownDevice')}
      </p>
      <ErrorText>{error !== undefined && describePasskeyError(error)}</ErrorText>
      <button class="button" aria-busy={busy}>
        {t('create')}
      </button>
      <Cancel />
    </Form>
  );
}
