import { useText } from '../i18n/text.ts';
import { ErrorText } from '../ui/Message.tsx';
import { canUsePasskeys, localhostAddress } from './browser.ts';
import { describePasskeyError } from './errors.ts';
import { type Entrance, usePasskeySignIn } from './sign-in.ts';
import { passkeyText } from './text/index.ts';
import './passkeys.css';

interface Props extends Entrance {
  /** What the right passkey has in its name, for someone who picks another. */
  place: string;
  class: string;
}

/** While it is shown, the page's autofill offers passkeys too. */
export function SignInButton({ place, class: style, ...entrance }: Props) {
  const t = useText(passkeyText);
  const { busy, error, prompt } = usePasskeySignIn(entrance);
  if (!canUsePasskeys()) return <LocalhostLink />;
  return (
    <>
      <button type="button" class={style} aria-busy={busy} onClick={prompt}>
        {t('signIn')}
      </button>
      <ErrorText>{error !== undefined && describePasskeyError(error, place)}</ErrorText>
    </>
  );
}

/** The way to passkeys from the address that a local installation listens on. Elsewhere it shows nothing. */
export function LocalhostLink() {
  const t = useText(passkeyText);
  const address = localhostAddress();
  if (!address) return null;
  return (
    <a class="link localhost-link" href={address}>
      {t('useLocalhost')}
    </a>
  );
}

/** In place of a button that adds a passkey. */
export function Unavailable() {
  const t = useText(passkeyText);
  return localhostAddress() ? <LocalhostLink /> : <p class="muted small">{t('unsupported')}</p>;
}
