import { useEffect, useState } from 'preact/hooks';
import { detailOf } from '../../api/client.ts';
import { commonText } from '../../i18n/common/index.ts';
import { useText } from '../../i18n/text.ts';
import { useAction } from '../../lib/action.ts';
import { CODE_LENGTH, CodeInput } from '../../ui/CodeInput.tsx';
import { ErrorText } from '../../ui/Message.tsx';
import { type Challenge, requestCode, verifyCode } from './challenge.ts';
import { describeSignInError } from './errors.ts';
import { joinText } from './text/index.ts';
import { useWebOtp } from './web-otp.ts';

interface Props {
  challenge: Challenge;
  onSignedIn: () => void;
  onResent: (challenge: Challenge) => void;
  onBack: () => void;
}

export function CodeStep({ challenge, onSignedIn, onResent, onBack }: Props) {
  const t = useText(joinText);
  const common = useText(commonText);
  const [code, setCode] = useState('');
  const { busy, error, run } = useAction();
  const secondsLeft = useSecondsUntil(challenge.expiresAt);

  function enter(typed: string) {
    setCode(typed);
    if (typed.length < CODE_LENGTH) return;
    run(async () => {
      await verifyCode(challenge, typed).catch((failure: unknown) => {
        // A code that never reached the server stays, to be sent again.
        if (detailOf(failure).code === 'OTP_INVALID') setCode('');
        throw failure;
      });
      onSignedIn();
    });
  }
  useWebOtp(challenge.channel === 'sms', enter);

  const clock = `${Math.floor(secondsLeft / 60)}:${String(secondsLeft % 60).padStart(2, '0')}`;
  return (
    <section class="panel code-step">
      <h2>{t('codeTitle')}</h2>
      <p id="code-destination" class="muted">
        {t(`sentBy_${challenge.channel}`)} <strong dir="ltr">{challenge.masked_destination}</strong>
      </p>
      <CodeInput
        label={t('code')}
        value={code}
        onValue={enter}
        invalid={detailOf(error).code === 'OTP_INVALID' && !code}
        describedBy="code-destination code-error"
      />
      <ErrorText id="code-error">{error !== undefined && describeSignInError(error)}</ErrorText>
      {error !== undefined && code.length === CODE_LENGTH && (
        <button class="button" onClick={() => enter(code)}>
          {common('tryAgain')}
        </button>
      )}
      <p class="muted small" role="timer">
        {busy ? t('checking') : secondsLeft > 0 ? t('expiresIn', { time: clock }) : t('codeExpired')}
      </p>
      <div class="code-actions">
        <button
          class="link"
          onClick={() => run(async () => onResent(await requestCode(challenge.applicant)))}
        >
          {t('newCode')}
        </button>
        <button class="link" onClick={onBack}>
          {t(challenge.applicant.by === 'phone' ? 'changePhone' : 'changeEmail')}
        </button>
      </div>
    </section>
  );
}

function useSecondsUntil(deadline: number): number {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), 1000);
    return () => clearInterval(timer);
  }, []);
  return Math.max(0, Math.round((deadline - now) / 1000));
}
