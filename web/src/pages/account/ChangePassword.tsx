import { useState } from 'preact/hooks';
import { api } from '../../api/client.ts';
import { memberReply } from '../../app/session.ts';
import { useText } from '../../i18n/text.ts';
import { useAction } from '../../lib/action.ts';
import { Form } from '../../ui/Form.tsx';
import { ErrorText } from '../../ui/Message.tsx';
import { placeError } from '../join/errors.ts';
import { PasswordField, Username } from '../password/PasswordField.tsx';
import { describePasswordError } from '../password/requests.ts';
import { passwordText } from '../password/text/index.ts';
import { Cancel } from './parts.tsx';
import type { TaskProps } from './task.ts';
import { accountText } from './text/index.ts';

export function ChangePassword({ member, recently, onDone }: TaskProps) {
  const t = useText(accountText);
  const words = useText(passwordText);
  const [current, setCurrent] = useState('');
  const [chosen, setChosen] = useState('');
  const { busy, error, run } = useAction();
  const { errorAt, formError } = placeError(
    error,
    ['current_password', 'new_password'],
    describePasswordError,
  );

  async function save() {
    const body = { current_password: member.has_password ? current : undefined, new_password: chosen };
    await recently(() => memberReply(api.POST('/api/v1/me/password', { body })));
    onDone({ ...member, has_password: true }, 'passwordSaved');
  }

  return (
    <Form onSubmit={() => run(save)}>
      <h2>{t(member.has_password ? 'change_password' : 'add_password')}</h2>
      <p class="muted">{t('passwordHelp')}</p>
      <Username email={member.email ?? ''} />
      {member.has_password && (
        <PasswordField
          kind="current"
          label={words('currentPassword')}
          value={current}
          onValue={setCurrent}
          error={errorAt('current_password')}
        />
      )}
      <PasswordField
        kind="new"
        label={words('newPassword')}
        value={chosen}
        onValue={setChosen}
        error={errorAt('new_password')}
      />
      <ErrorText>{formError}</ErrorText>
      <button class="button" aria-busy={busy}>
        {t('save')}
      </button>
      <Cancel />
    </Form>
  );
}
