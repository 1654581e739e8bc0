import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import { detailOf } from '../api/client.ts';
import { useText } from '../i18n/text.ts';
import { CODE_LENGTH, CodeInput } from '../ui/CodeInput.tsx';
import { NewPasswordField } from './form/fields.tsx';
import { Form, type FormProps } from './form/Form.tsx';
import { useForm } from './form/state.ts';
import { consoleText } from './text/index.ts';

interface Props extends Pick<FormProps, 'describe'> {
  /** Where the code went. */
  children: ComponentChildren;
  /** Also asks for a new password. */
  withPassword?: boolean;
  verify: (code: string, password: string) => Promise<void>;
  onBack: () => void;
}

/** The emailed code that finishes a sign-up, a sign-in or a reset. */
export function CodeForm({ children, withPassword, verify, describe, onBack }: Props) {
  const t = useText(consoleText);
  const [code, setCode] = useState('');
  const form = useForm({
    saved: { password: '' },
    submit: ({ password }) =>
      verify(code, password).catch((error: unknown) => {
        if (detailOf(error).code === 'OTP_INVALID') setCode('');
        throw error;
      }),
  });

  function type(typed: string) {
    setCode(typed);
    if (withPassword || typed.length < CODE_LENGTH) return;
    // After the render that takes the last digit.
    const element = document.activeElement?.closest('form');
    setTimeout(() => element?.requestSubmit());
  }

  return (
    <Form
      form={form}
      action={t('continue')}
      onDone={() => undefined}
      describe={(error) => (detailOf(error).field === 'otp_code' ? t('wrongCode') : describe?.(error))}
      aside={
        <button type="button" class="link" onClick={onBack}>
          {t('startAgain')}
        </button>
      }
    >
      <p id="code-destination" class="muted">
        {children}
      </p>
      <CodeInput
        label={t('code')}
        value={code}
        onValue={type}
        invalid={form.status.failure !== undefined && !code}
        describedBy="code-destination"
      />
      {withPassword && <NewPasswordField {...form.field('password')} label={t('newPassword')} required />}
    </Form>
  );
}
