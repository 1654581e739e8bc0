// The page that sends an owner to Google or Microsoft, and that they come back to.

import { api, ApiError, detailOf, reply } from '../../../api/client.ts';
import type { Schemas } from '../../../api/types.ts';
import { Heading } from '../../../console/layout.tsx';
import { useLoad } from '../../../console/load.ts';
import { commonText } from '../../../i18n/common/index.ts';
import { describeError } from '../../../i18n/errors.ts';
import { useText } from '../../../i18n/text.ts';
import { remembered } from '../../../lib/storage.ts';
import { ErrorText, Spinner } from '../../../ui/Message.tsx';
import { PageLink } from '../../../ui/PageLink.tsx';
import { openConsole } from '../OwnerSignIn.tsx';
import { ownerText } from '../text/index.ts';
import { LinkAccount } from './LinkAccount.tsx';
import { type Provider, PROVIDER_NAMES } from './providers.tsx';
import { outsideText } from './text/index.ts';

/** Only this tab holds the binding, so an answer that someone else obtained cannot be used in it. */
const attempt = remembered<{ binding: string; fromConsole: boolean }>('owner:outside', 'tab');
/** Kept, because a phone may discard the page while its owner reads our email. */
const unlinked = remembered<Schemas['OutsideUnlinked']>('owner:unlinked', 'tab');

const LINKING = '?linking';

const afterwards = (owner: Schemas['OwnerSignedIn']) => {
  const page = attempt.read()?.fromConsole ? '/account' : '';
  attempt.clear();
  unlinked.clear();
  return openConsole(owner, page);
};

/** Settles only when there is something to show. */
async function proceed(provider: Provider): Promise<Schemas['OutsideUnlinked'] | 'declined'> {
  const query = new URLSearchParams(location.search);
  const kept = location.search === LINKING && unlinked.read();
  if (kept) return kept;
  history.replaceState(null, '', location.pathname);
  if (query.has('error')) return 'declined';

  const [code, state] = [query.get('code'), query.get('state') ?? ''];
  if (!code) {
    const begun = await reply(api.POST('/api/v1/owners/outside/begin', { body: { provider } }));
    attempt.write({ binding: begun.binding, fromConsole: query.has('link') });
    location.replace(begun.authorization_url);
    return new Promise(() => undefined);
  }
  const body = { provider, code, state, binding: attempt.read()?.binding ?? '', session: 'cookie' } as const;
  const outcome = await reply(api.POST('/api/v1/owners/outside/finish', { body }));
  if ('vendor_slug' in outcome) return afterwards(outcome).then(() => new Promise(() => undefined));
  unlinked.write(outcome);
  history.replaceState(null, '', location.pathname + LINKING);
  return outcome;
}

export function OutsideSignIn({ provider, open }: { provider: Provider; open: boolean }) {
  const t = useText(outsideText);
  const owner = useText(ownerText);
  const common = useText(commonText);
  const { data, error } = useLoad(() => proceed(provider));
  const names = { provider: PROVIDER_NAMES[provider] };

  function describe() {
    if (data === 'declined') return t('declined', names);
    if (detailOf(error).reason === 'outside_expired') return t('expired');
    const isDown = error instanceof ApiError && [404, 503].includes(error.status);
    return isDown ? t('unavailable', names) : describeError(error);
  }

  return (
    <>
      {typeof data === 'object' ? (
        <LinkAccount provider={provider} unlinked={data} open={open} onSignedIn={afterwards} />
      ) : (
        <>
          <Heading title={t('continueWith', names)} />
          {data === undefined && error === undefined ? (
            <div class="empty">
              <Spinner />
            </div>
          ) : (
            <>
              <ErrorText>{describe()}</ErrorText>
              <a class="button secondary" href={location.pathname}>
                {common('tryAgain')}
              </a>
            </>
          )}
        </>
      )}
      <PageLink to="/owner/login">{owner('otherWay')}</PageLink>
    </>
  );
}
