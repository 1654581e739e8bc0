import { useState } from 'preact/hooks';
import type { Vendor } from '../../api/types.ts';
import { useText } from '../../i18n/text.ts';
import { useAction } from '../../lib/action.ts';
import { useDraft } from '../../lib/draft.ts';
import { Form } from '../../ui/Form.tsx';
import { ErrorText } from '../../ui/Message.tsx';
import { PageLink } from '../../ui/PageLink.tsx';
import { type Applicant, type Challenge, draftApplicant, enter } from '../join/challenge.ts';
import { DelayWarning } from '../join/DelayWarning.tsx';
import { placeError } from '../join/errors.ts';
import { ContactField, ProfileFields } from '../join/fields.tsx';
import { isInviteOnly } from '../join/policy.ts';
import { joinText } from '../join/text/index.ts';
import { PasswordField } from './PasswordField.tsx';
import { describePasswordError, logIn, requestReset, signUp } from './requests.ts';
import { passwordText } from './text/index.ts';

export type Mode = 'login' | 'password_sign_up' | 'password_reset';

interface Props {
  vendor: Vendor;
  mode: Mode;
  onMode: (mode: Mode) => void;
  onSent: (challenge: Challenge) => void;
}

/** The email carries over between the modes. Each has a form of its own, for password managers to read afresh. */
export function PasswordForm(props: Props) {
  const [applicant, edit] = useDraft<Applicant>({ ...draftApplicant(props.vendor, 'email'), by: 'email' });
  return <ModeForm key={props.mode} {...props} applicant={applicant} edit={edit} />;
}

function ModeForm(props: Props & { applicant: Applicant; edit: (change: Partial<Applicant>) => void }) {
  const { vendor, mode, onMode, onSent, applicant, edit } = props;
  const t = useText(passwordText);
  const join = useText(joinText);
  const [password, setPassword] = useState('');
  const { busy, error, run } = useAction();
  const resetting = mode === 'password_reset';
  const fields = resetting ? ['email'] : ['email', 'password', 'name'];
  const { errorAt, formError } = placeError(error, fields, describePasswordError);
  const field = { value: applicant, edit, errorAt };

  async function submit() {
    if (mode === 'login') enter(vendor, await logIn(applicant.email, password));
    else onSent(await (resetting ? requestReset(applicant) : signUp(applicant, password)));
  }

  const switchTo = (other: Mode, label: string) => (
    <button type="button" class="link" onClick={() => onMode(other)}>
      {label}
    </button>
  );

  return (
    <Form onSubmit={() => run(submit)}>
      <div class="join-heading">
        <h2>{mode === 'login' ? join('signInTitle') : t(resetting ? 'resetTitle' : 'signUp')}</h2>
        {mode === 'login' && !isInviteOnly(vendor) && switchTo('password_sign_up', t('signUp'))}
      </div>
      {resetting && <p class="muted">{t('resetHelp')}</p>}
      <ContactField {...field} username />
      {!resetting && (
        <PasswordField
          kind={mode === 'login' ? 'current' : 'new'}
          label={t('password')}
          value={password}
          onValue={setPassword}
          error={errorAt('password')}
        />
      )}
      {mode === 'password_sign_up' && <ProfileFields vendor={vendor} {...field} />}
      {mode !== 'login' && <DelayWarning channel="email" />}
      <ErrorText>{formError}</ErrorText>
      <button class="button" aria-busy={busy}>
        {busy ? join('checking') : mode === 'login' ? t('signIn') : join('sendCode')}
      </button>
      <div class="step-actions">
        {mode === 'login' ? (
          <>
            {switchTo('password_reset', t('forgot'))}
            <PageLink to={`/login${location.search}`}>{t('useCode')}</PageLink>
          </>
        ) : (
          switchTo('login', t('backToSignIn'))
        )}
      </div>
    </Form>
  );
}
