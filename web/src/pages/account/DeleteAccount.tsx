import { useState } from 'preact/hooks';
import { api } from '../../api/client.ts';
import { redirect } from '../../app/router.ts';
import { memberReply, signInPage } from '../../app/session.ts';
import { describeError } from '../../i18n/errors.ts';
import { useText } from '../../i18n/text.ts';
import { useAction } from '../../lib/action.ts';
import { forgetMember } from '../../lib/storage.ts';
import { Checkbox } from '../../ui/Checkbox.tsx';
import { Form } from '../../ui/Form.tsx';
import { Icon } from '../../ui/Icon.tsx';
import { ErrorText } from '../../ui/Message.tsx';
import { Cancel } from './parts.tsx';
import type { TaskProps } from './task.ts';
import { accountText } from './text/index.ts';

export function DeleteAccount({ vendor, recently }: TaskProps) {
  const t = useText(accountText);
  const [understood, setUnderstood] = useState(false);
  const [deleted, setDeleted] = useState(false);
  const { busy, error, run } = useAction();

  async function erase() {
    await recently(() => memberReply(api.DELETE('/api/v1/me/account')));
    forgetMember();
    setDeleted(true);
  }

  if (deleted) {
    return (
      <Form key="deleted" class="code-step" onSubmit={() => redirect(signInPage())}>
        <span class="badge">
          <Icon name="check" />
        </span>
        <div role="status">
          <h2>{t('deleted')}</h2>
        </div>
        <button class="button secondary">{t('close')}</button>
      </Form>
    );
  }
  return (
    <Form onSubmit={() => run(erase)}>
      <h2>{t('deleteTitle')}</h2>
      <p class="muted">
        {t('deleteHelp', { vendor: vendor.trading_name })} {vendor.program && t('deleteStamps')}
      </p>
      <Checkbox label={t('understood')} checked={understood} onChange={setUnderstood} />
      <ErrorText>{error !== undefined && describeError(error)}</ErrorText>
      <button class="button danger" disabled={!understood} aria-busy={busy}>
        {t('delete')}
      </button>
      <Cancel />
    </Form>
  );
}
