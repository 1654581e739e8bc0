import { useCallback, useEffect, useState } from 'preact/hooks';
import { api } from '../../api/client.ts';
import type { Schemas } from '../../api/types.ts';
import { memberReply } from '../../app/session.ts';
import { slug } from '../../app/site.ts';

export type PassKind = Schemas['PassKind'];

export const WALLET_NAMES = { APPLE: 'Apple Wallet', GOOGLE: 'Google Wallet' } as const;

const PATHS = { APPLE: '/api/v1/me/passes/apple', GOOGLE: '/api/v1/me/passes/google' } as const;

/** Absent until it has loaded. The page does without it if that fails. */
export function useOwnPasses() {
  const [own, setOwn] = useState<Schemas['OwnPasses']>();
  const reload = useCallback(async () => setOwn(await memberReply(api.GET('/api/v1/me/passes'))), []);
  useEffect(() => void reload().catch(() => undefined), [reload]);
  return { own, reload };
}

/** Makes the pass, and gives the address that hands it to the wallet. */
export async function addressOfPass(kind: PassKind): Promise<string> {
  if (kind === 'GOOGLE') return (await memberReply(api.GET(PATHS.GOOGLE))).save_url;
  // Safari opens a pass only by navigating to it. Fetching it first lets the page put a refusal in its own words.
  await memberReply(api.GET(PATHS.APPLE, { parseAs: 'blob' }));
  return `${PATHS.APPLE}?${new URLSearchParams({ vendor: slug })}`;
}

export const revokePass = (kind: PassKind) => memberReply(api.DELETE(PATHS[kind]));
