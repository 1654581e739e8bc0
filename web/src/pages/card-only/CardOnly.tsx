import { detailOf, endSession } from '../../api/client.ts';
import { signInAndReturn } from '../../app/session.ts';
import type { PageProps } from '../../app/routes.ts';
import { BrandHeader } from '../../brand/BrandHeader.tsx';
import { commonText } from '../../i18n/common/index.ts';
import { describeError } from '../../i18n/errors.ts';
import { useText } from '../../i18n/text.ts';
import { useAction } from '../../lib/action.ts';
import { ErrorText } from '../../ui/Message.tsx';
import { PageLink } from '../../ui/PageLink.tsx';
import { waysOf } from '../join/policy.ts';
import { cardOnlyText } from './text/index.ts';

export function needsSecondProof(error: unknown): boolean {
  return detailOf(error).reason === 'second_proof_required';
}

/** Stands in for a page that is closed to a number that may have passed to someone else. */
export function CardOnly({ vendor, retry }: PageProps & { retry: () => void }) {
  const t = useText(cardOnlyText);
  const common = useText(commonText);
  const { busy, error, run } = useAction();
  const leave = () => run(() => endSession('/api/v1/me/logout').then(signInAndReturn));
  const byEmail = waysOf(vendor).includes('email');
  return (
    <main class="page">
      <BrandHeader vendor={vendor} />
      <section class="panel">
        <h2>{t('title')}</h2>
        <p class="muted">{t('why')}</p>
        {byEmail && (
          <>
            <p>{t('byEmail')}</p>
            <button class="button" aria-busy={busy} onClick={leave}>
              {t('signInAgain')}
            </button>
          </>
        )}
        <p>{t('ask', { vendor: vendor.trading_name })}</p>
        <button class="button secondary" onClick={retry}>
          {t('check')}
        </button>
        <ErrorText>{error !== undefined && describeError(error)}</ErrorText>
      </section>
      <footer class="footer">
        {vendor.program && <PageLink to="/card">{t('card')}</PageLink>}
        <button class="quiet" onClick={leave}>
          {common('signOut')}
        </button>
      </footer>
    </main>
  );
}
