import { useState } from 'preact/hooks';
import { detailOf } from '../../api/client.ts';
import { useText } from '../../i18n/text.ts';
import { useAction } from '../../lib/action.ts';
import { ErrorText } from '../../ui/Message.tsx';
import { sendSignInCode, verifyCode } from '../join/challenge.ts';
import { CodeStep } from '../join/CodeStep.tsx';
import type { Contact } from '../join/contact.ts';
import { describeSignInError } from '../join/errors.ts';
import { waysOf } from '../join/policy.ts';
import type { SentCode } from '../join/sent-code.ts';
import { Cancel } from './parts.tsx';
import { endSessionById, listSessions } from './session-list.ts';
import type { AccountProps } from './task.ts';
import { accountText } from './text/index.ts';

/** `resume` is set while a request waits for a new sign-in. */
export function useRecentSignIn() {
  const [waiting, setWaiting] = useState<{ resume: () => void }>();

  async function recently<T>(request: () => Promise<T>): Promise<T> {
    try {
      return await request();
    } catch (error) {
      if (detailOf(error).reason !== 'recent_sign_in_required') throw error;
      await new Promise<void>((resume) => setWaiting({ resume }));
      setWaiting(undefined);
      return request();
    }
  }
  return { recently, resume: waiting?.resume };
}

/** Signs the member in again, by a code to an address that they already have. */
export function ConfirmIdentity({ vendor, member, onConfirmed }: AccountProps & { onConfirmed: () => void }) {
  const t = useText(accountText);
  const [step, setStep] = useState<{ by: Contact['by']; sent: SentCode }>();
  const { busy, error, run } = useAction();
  const addresses = { phone: member.phone_e164, email: member.email };
  const ways = waysOf(vendor).filter((by) => addresses[by]);

  async function send(by: Contact['by']) {
    const to = by === 'phone' ? { phone_e164: addresses.phone } : { email: addresses.email };
    const method = vendor.sign_in.methods.includes('code') ? 'code' : 'link';
    setStep({ by, sent: await sendSignInCode({ ...to, method, next: location.pathname }) });
  }

  async function verify(id: string, code: string) {
    const replaced = (await listSessions()).find(({ current }) => current);
    await verifyCode(id, code);
    // The new cookie has taken its place. If this fails it stays in the list, where it can be ended.
    if (replaced) await endSessionById(replaced.session_id).catch(() => undefined);
    onConfirmed();
  }

  if (step) {
    return (
      <CodeStep
        key={step.sent.id}
        sent={step.sent}
        verify={(code) => verify(step.sent.id, code)}
        renew={() => send(step.by)}
        onChange={(sent) => setStep({ ...step, sent })}
        onBack={() => setStep(undefined)}
        backLabel={t('back')}
      />
    );
  }
  return (
    <section class="panel">
      <h2>{t('confirmTitle')}</h2>
      <p class="muted" role="status">
        {t(ways.length > 0 ? 'confirmHelp' : 'confirmImpossible', { vendor: vendor.trading_name })}
      </p>
      {ways.map((by, index) => (
        <button
          key={by}
          class={index ? 'button secondary' : 'button'}
          aria-busy={busy}
          onClick={() => run(() => send(by))}
        >
          {t('sendCodeTo')} <bdi dir="ltr">{addresses[by]}</bdi>
        </button>
      ))}
      <ErrorText>{error !== undefined && describeSignInError(error)}</ErrorText>
      <Cancel />
    </section>
  );
}
