import { useState } from 'preact/hooks';
import { useText } from '../../i18n/text.ts';
import { Checkbox } from '../../ui/Checkbox.tsx';
import { Field } from '../../ui/Field.tsx';
import { passwordText } from './text/index.ts';

const SHORTEST = 10;

interface Props {
  label: string;
  kind: 'current' | 'new';
  value: string;
  onValue: (password: string) => void;
  error: string | false;
}

/** A new password can be shown, and so is typed only once. */
export function PasswordField({ kind, ...field }: Props) {
  const t = useText(passwordText);
  const [shown, setShown] = useState(false);
  const isNew = kind === 'new';
  return (
    <>
      <Field
        {...field}
        {...(shown ? { type: 'text' } : { type: 'password' })}
        name={`${kind}-password`}
        autocomplete={`${kind}-password`}
        autocapitalize="none"
        spellcheck={false}
        required
        minLength={isNew ? SHORTEST : undefined}
        placeholder={isNew ? t('rule', { count: SHORTEST }) : undefined}
      />
      {isNew && <Checkbox label={t('show')} checked={shown} onChange={setShown} />}
    </>
  );
}

/** Tells a password manager whose password a form without an email field is about. */
export function Username({ email }: { email: string }) {
  return <input hidden readOnly name="email" autocomplete="username" value={email} />;
}
