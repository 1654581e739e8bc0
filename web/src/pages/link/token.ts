import { useLayoutEffect, useState } from 'preact/hooks';
import { remembered } from '../../lib/storage.ts';
import { type LinkToken, readToken } from './read-token.ts';

/** Lets the page be reloaded before the tap, although the address no longer has the token. */
const kept = remembered<LinkToken>('link-token', 'tab');

export const forgetToken = kept.clear;

/** Takes the link's token out of the address, and so out of the tab's history. */
export function useLinkToken(): LinkToken {
  const [token, setToken] = useState(takeToken);
  useLayoutEffect(() => {
    // A second link opened in this tab differs only in its fragment, and loads no page.
    const retake = () => setToken(takeToken());
    addEventListener('hashchange', retake);
    return () => removeEventListener('hashchange', retake);
  }, []);
  return token;
}

function takeToken(): LinkToken {
  const found = readToken(location.href);
  if (!found.id && !location.hash) return kept.read() ?? {};
  kept.write(found);
  const query = found.id && location.search.includes(found.id) ? '' : location.search;
  history.replaceState(null, '', location.pathname.replace(/(\/login\/verify).*/, '$1') + query);
  return found;
}
