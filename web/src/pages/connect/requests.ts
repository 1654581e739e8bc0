// The sign-ins to apps that began in this browser. A link from a message may open in another, where the app is
// not waiting, or in another tab, after the first has finished.

import { api, reply, vendorPath } from '../../api/client.ts';
import type { Schemas, Vendor } from '../../api/types.ts';
import { chooseLanguage, type Language, LANGUAGES } from '../../i18n/language.ts';
import { remembered } from '../../lib/storage.ts';
import { abandonChallenge, draftApplicant } from '../join/challenge.ts';

interface Begun {
  id: string;
  name?: string;
  site?: string | null;
}

const KEPT = 10;
const stored = remembered<Begun[]>('app-sign-ins');
/** For a browser that keeps nothing. */
let latest: Begun | undefined;

export function begunHere(id: string): Begun | undefined {
  return latest?.id === id ? latest : stored.read()?.find((begun) => begun.id === id);
}

function keep(begun: Begun) {
  latest = begun;
  stored.write([begun, ...(stored.read() ?? []).filter(({ id }) => id !== begun.id)].slice(0, KEPT));
}

/** Takes in what the server put after the `#`, which is there only on the way from the app. */
export function noteArrival(vendor: Vendor, id: string) {
  const told = new URLSearchParams(location.hash.slice(1));
  if (!told.has('begun')) return;
  history.replaceState(null, '', location.pathname + location.search);
  keep({ id });
  speakAsTheApp(told.get('ui_locales'));

  // An earlier sign-in that is still waiting for its code would lead elsewhere afterwards.
  abandonChallenge();
  const hint = told.get('login_hint');
  const by = hint?.includes('@') ? 'email' : 'phone';
  if (hint && (by === 'email' || /^\+?[\d\s()-]+$/.test(hint)))
    abandonChallenge({ ...draftApplicant(vendor, by), by, [by]: hint });
}

export function speakAsTheApp(locales: string | null) {
  const codes = (locales ?? '').split(' ').map((tag) => tag.toLowerCase().split(/[-_]/)[0] ?? '');
  const code = codes.find((code): code is Language => Object.hasOwn(LANGUAGES, code));
  if (code) chooseLanguage(code);
}

export async function advance(id: string, action: Schemas['HandoverAction']) {
  const body = { request_id: id, action };
  const progress = await reply(api.POST('/api/v1/vendors/{slug}/openid/handover', { ...vendorPath, body }));
  if (begunHere(id)) keep({ id, name: progress.app_name, site: progress.app_site });
  // Not a form's redirect, which the page's `form-action` would stop.
  if (progress.next.step === 'return') location.replace(progress.next.address);
  return progress;
}
