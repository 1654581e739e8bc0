import { useLayoutEffect, useState } from 'preact/hooks';
import { remembered } from '../../lib/storage.ts';

/** Lets the page be reloaded before the tap, although the address no longer has the token. */
const kept = remembered<string>('link-token', 'tab');

export const forgetToken = kept.clear;

/** Takes the link's token out of the address, and so out of the tab's history. Empty if there is none. */
export function useLinkToken(): string {
  const [token, setToken] = useState(takeToken);
  useLayoutEffect(() => {
    // A second link opened in this tab differs only in its fragment, and loads no page.
    const retake = () => setToken(takeToken());
    addEventListener('hashchange', retake);
    return () => removeEventListener('hashchange', retake);
  }, []);
  return token;
}

function takeToken(): string {
  const token = location.hash.slice(1);
  if (!token) return kept.read() ?? '';
  kept.write(token);
  history.replaceState(null, '', location.pathname + location.search);
  return token;
}

/** The id of the token's challenge, unless the link was cut short or mangled. */
export function challengeOf(token: string): string | undefined {
  return /^([\da-f-]{36})\../.exec(token)?.[1];
}
