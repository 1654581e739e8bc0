import { useEffect, useRef, useState } from 'preact/hooks';
import { api, detailOf, isSignedOut, reply, vendorPath } from '../../api/client.ts';
import { describeError } from '../../i18n/errors.ts';
import { useText } from '../../i18n/text.ts';
import { useAction } from '../../lib/action.ts';
import { digitsOf } from '../../lib/digits.ts';
import { Icon } from '../../ui/Icon.tsx';
import { ErrorText } from '../../ui/Message.tsx';
import type { Shift } from './shift.ts';
import { staffText } from './text/index.ts';

const MIN_DIGITS = 6;
const MAX_DIGITS = 10;

interface Props {
  disabled: boolean;
  shiftEnded: boolean;
  onSignedIn: (shift: Shift) => void;
}

export function PinPad({ disabled, shiftEnded, onSignedIn }: Props) {
  const t = useText(staffText);
  const [pin, setPin] = useState('');
  const { busy, error, run } = useAction();
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => input.current?.focus(), [disabled]);

  async function signIn() {
    setPin('');
    const shift = await reply(
      api.POST('/api/v1/vendors/{slug}/staff/login', { ...vendorPath, body: { pin, session: 'cookie' } }),
    );
    onSignedIn(shift);
  }

  function describe(failure: unknown) {
    if (isSignedOut(failure)) return t('wrongPin');
    return detailOf(failure).code === 'STAFF_DISABLED' ? t('staffDisabled') : describeError(failure);
  }

  const key = (digit: number) => (
    <button
      key={digit}
      type="button"
      onClick={() => setPin((typed) => `${typed}${digit}`.slice(0, MAX_DIGITS))}
    >
      {digit}
    </button>
  );

  return (
    <form
      class="pin-pad"
      onSubmit={(event) => {
        event.preventDefault();
        run(signIn);
      }}
    >
      <fieldset class="stack" disabled={disabled}>
        <h2>
          <label for="pin">{t('enterPin')}</label>
        </h2>
        <input
          ref={input}
          id="pin"
          class="input"
          type="password"
          inputMode="none"
          autocomplete="off"
          aria-describedby="pin-error"
          value={pin}
          onInput={({ currentTarget: field }) => {
            field.value = digitsOf(field.value).slice(0, MAX_DIGITS);
            setPin(field.value);
          }}
        />
        <div class="pin-note">
          {disabled ? (
            <p class="muted">{t('offlineHelp')}</p>
          ) : (
            <ErrorText id="pin-error">
              {error === undefined ? shiftEnded && t('shiftEnded') : describe(error)}
            </ErrorText>
          )}
        </div>
        <div class="pin-keys">
          {[1, 2, 3, 4, 5, 6, 7, 8, 9].map(key)}
          <button
            type="button"
            class="pin-erase"
            aria-label={t('erase')}
            onClick={() => setPin(pin.slice(0, -1))}
          >
            <Icon name="erase" />
          </button>
          {key(0)}
          <button class="pin-submit" aria-label={t('signIn')} disabled={busy || pin.length < MIN_DIGITS}>
            <Icon name="arrow" />
          </button>
        </div>
      </fieldset>
    </form>
  );
}
