import type { ComponentChildren } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { detailOf } from '../../api/client.ts';
import { useText } from '../../i18n/text.ts';
import { useAction } from '../../lib/action.ts';
import { Form } from '../../ui/Form.tsx';
import { BounceWarning } from './BounceWarning.tsx';
import { CodeEntry, useCode } from './CodeEntry.tsx';
import { DelayWarning } from './DelayWarning.tsx';
import { isCodeDead } from './errors.ts';
import { wayOf } from './policy.ts';
import { type Channel, inSeconds, resendCode, type SentCode } from './sent-code.ts';
import { joinText } from './text/index.ts';
import { useWebOtp } from './web-otp.ts';
import './join.css';

interface Props {
  sent: SentCode;
  /** Only members are sent this code, and the server does not say who is one. */
  ifRegistered?: boolean;
  verify: (code: string) => Promise<void>;
  /** Replaces a code that can no longer be used. */
  renew: () => Promise<void> | void;
  onChange: (sent: SentCode) => void;
  /** Deals with a failure to send the code again, or throws it for this step to show. */
  onResendFailed?: (failure: unknown) => void;
  onBack: () => void;
  backLabel?: string;
  /** Further fields and a submit button. They are given the failure, and show it if it is about a password. */
  more?: (error: unknown, busy: boolean) => ComponentChildren;
}

/** Takes a code, for any purpose. Give it the code's id as its `key`. */
export function CodeStep(props: Props) {
  const { sent, ifRegistered, verify, renew, onChange, onBack, backLabel, more } = props;
  const t = useText(joinText);
  const action = useAction();
  const { busy, error, run } = action;
  const entry = useCode(action, verify, !more);
  useWebOtp(sent.channel === 'sms', entry.type);
  useTicks();

  const [resent, setResent] = useState(false);
  const [refused, setRefused] = useState(false);
  if (!refused && isCodeDead(error)) setRefused(true);
  const timeLeft = clockUntil(sent.expiresAt);

  function resend(waitsFor: 'resendAt' | 'changeChannelAt', channel?: Channel) {
    run(async () => {
      try {
        onChange(await resendCode(sent.id, channel));
        setResent(true);
      } catch (failure) {
        const { reason, retry_after_seconds } = detailOf(failure);
        if (reason === 'resend_wait') onChange({ ...sent, [waitsFor]: inSeconds(retry_after_seconds ?? 0) });
        else if (props.onResendFailed) props.onResendFailed(failure);
        else throw failure;
      }
    });
  }

  return (
    <Form class="code-step" onSubmit={entry.submit}>
      <h2>{t('codeTitle')}</h2>
      <p id="code-destination" class="muted" aria-live="polite">
        {t(`${ifRegistered ? 'ifRegistered' : 'sentBy'}_${sent.channel}`)}{' '}
        <strong dir="ltr">{sent.destination}</strong>
      </p>
      {sent.hasLink && <p class="muted small">{t('orOpenLink')}</p>}
      {sent.channel === 'email' && <BounceWarning sent={sent} ifRegistered={ifRegistered} />}
      <CodeEntry entry={entry} error={detailOf(error).field === 'password' ? undefined : error} />
      {more?.(error, busy)}
      {!refused && (
        <p class="muted small" role="timer">
          {busy ? t('checking') : timeLeft ? t('expiresIn', { time: timeLeft }) : t('codeExpired')}
        </p>
      )}
      <DelayWarning channel={sent.channel} />
      {refused || !timeLeft ? (
        <button type="button" class="button secondary" onClick={() => run(async () => renew())}>
          {t('newCode')}
        </button>
      ) : (
        <>
          {resent && (
            <p class="small" role="status">
              {t('resent')}
            </p>
          )}
          {sent.channel === 'whatsapp' && (
            <Countdown
              class="button secondary"
              until={sent.changeChannelAt}
              onClick={() => resend('changeChannelAt', 'sms')}
            >
              {t('smsInstead')}
            </Countdown>
          )}
        </>
      )}
      <div class="step-actions">
        {!refused && timeLeft && (
          <Countdown class="link" until={sent.resendAt} onClick={() => resend('resendAt')}>
            {t('resend')}
          </Countdown>
        )}
        <button type="button" class="link" onClick={onBack}>
          {backLabel ?? t(wayOf(sent.channel) === 'phone' ? 'changePhone' : 'changeEmail')}
        </button>
      </div>
    </Form>
  );
}

/** A button that shows the time left until it can be used. */
function Countdown({
  until,
  children,
  ...button
}: {
  class: string;
  until: number;
  onClick: () => void;
  children: string;
}) {
  const wait = clockUntil(until);
  return (
    <button {...button} type="button" disabled={Boolean(wait)}>
      {wait ? `${children} (${wait})` : children}
    </button>
  );
}

/** "4:05", or nothing once the moment has come. */
function clockUntil(moment: number): string | undefined {
  const seconds = Math.ceil((moment - Date.now()) / 1000);
  return seconds > 0 ? `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}` : undefined;
}

function useTicks() {
  const [, setNow] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), 1000);
    return () => clearInterval(timer);
  }, []);
}
