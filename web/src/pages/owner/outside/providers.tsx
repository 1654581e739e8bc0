import { api, reply } from '../../../api/client.ts';
import type { Schemas } from '../../../api/types.ts';
import { useLoad } from '../../../console/load.ts';
import { useText } from '../../../i18n/text.ts';
import { outsideText } from './text/index.ts';

export type Provider = Schemas['OutsideProvider'];

export const PROVIDER_NAMES: Record<Provider, string> = { google: 'Google', microsoft: 'Microsoft' };

/** Those that the operator has configured. */
export function useProviders() {
  return useLoad(() => reply(api.GET('/api/v1/owners/outside/providers'))).data?.providers ?? [];
}

/** Links, because the sign-in must begin on the installation's own host, which this page may not be on. */
export function ProviderButtons() {
  const t = useText(outsideText);
  return (
    <>
      {useProviders().map(({ provider, page_url }) => (
        <a key={provider} class="button secondary" href={page_url}>
          {t('continueWith', { provider: PROVIDER_NAMES[provider] })}
        </a>
      ))}
    </>
  );
}
