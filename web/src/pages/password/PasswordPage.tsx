import { useLayoutEffect, useState } from 'preact/hooks';
import type { Vendor } from '../../api/types.ts';
import { redirect } from '../../app/router.ts';
import type { PageProps } from '../../app/routes.ts';
import { useText } from '../../i18n/text.ts';
import { abandonChallenge, type Challenge, enter, pending, verifyCode } from '../join/challenge.ts';
import { CodeStep } from '../join/CodeStep.tsx';
import { placeError } from '../join/errors.ts';
import { useKeptStep } from '../join/sent-code.ts';
import { useSkipWhenSignedIn } from '../join/signed-in.ts';
import { SignInFrame } from '../join/SignInFrame.tsx';
import { PasswordField, Username } from './PasswordField.tsx';
import { type Mode, PasswordForm } from './PasswordForm.tsx';
import { confirmReset, describePasswordError, requestReset } from './requests.ts';
import { passwordText } from './text/index.ts';

export default function PasswordPage({ vendor }: PageProps) {
  const [challenge, setChallenge] = useKeptStep(pending);
  const [mode, setMode] = useState<Mode>('login');
  useSkipWhenSignedIn(vendor);

  const allowed = vendor.sign_in.passwords;
  useLayoutEffect(() => {
    if (!allowed) redirect(`/login${location.search}`);
  }, [allowed]);

  if (!challenge || challenge.purpose === 'sign_in') {
    return (
      <SignInFrame vendor={vendor}>
        <PasswordForm vendor={vendor} mode={mode} onMode={setMode} onSent={setChallenge} />
      </SignInFrame>
    );
  }

  const { purpose, applicant } = challenge;
  const back = () => {
    abandonChallenge(applicant);
    setMode(purpose);
    setChallenge(undefined);
  };
  const Step = purpose === 'password_reset' ? ResetStep : SignUpStep;
  return (
    <SignInFrame vendor={vendor}>
      <Step vendor={vendor} challenge={challenge} onChange={setChallenge} onBack={back} />
    </SignInFrame>
  );
}

interface StepProps {
  vendor: Vendor;
  challenge: Challenge;
  onChange: (challenge: Challenge) => void;
  onBack: () => void;
}

function codeStepProps({ challenge, onChange, onBack }: StepProps) {
  const { sent } = challenge;
  return { sent, onBack, onChange: (next: typeof sent) => onChange({ ...challenge, sent: next }) };
}

function SignUpStep(props: StepProps) {
  return (
    <CodeStep
      {...codeStepProps(props)}
      verify={async (code) => enter(props.vendor, await verifyCode(props.challenge.sent.id, code))}
      // The password is not kept, so a new code starts from the form.
      renew={props.onBack}
    />
  );
}

function ResetStep(props: StepProps) {
  const t = useText(passwordText);
  const { sent, applicant } = props.challenge;
  const [password, setPassword] = useState('');
  return (
    <CodeStep
      key={sent.id}
      {...codeStepProps(props)}
      ifRegistered
      verify={async (code) => enter(props.vendor, await confirmReset(sent.id, code, password))}
      renew={async () => props.onChange(await requestReset(applicant))}
      more={(error, busy) => (
        <>
          <Username email={applicant.email} />
          <PasswordField
            kind="new"
            label={t('newPassword')}
            value={password}
            onValue={setPassword}
            error={placeError(error, [], describePasswordError).errorAt('password')}
          />
          <button class="button" aria-busy={busy}>
            {t('saveAndSignIn')}
          </button>
        </>
      )}
    />
  );
}
