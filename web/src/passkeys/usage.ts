import { formatDateTime } from '../i18n/format.ts';
import { translator } from '../i18n/text.ts';
import { type Passkey, worksHere } from './keyring.ts';
import { passkeyText } from './text/index.ts';

const t = translator(passkeyText);

/** When it was last used or else added, and its host if that is not this one. */
export function describeUsage(passkey: Passkey, timeZone: string): string {
  const { last_used_at: used, created_at, rp_id: host } = passkey;
  const when = t(used ? 'usedAt' : 'addedAt', { time: formatDateTime(used ?? created_at, timeZone) });
  return worksHere(passkey) ? when : `${when} · ${t('onlyOn', { host })}`;
}
