// What the portal's pages share.

import type { ComponentChildren } from 'preact';
import { useId } from 'preact/hooks';
import { isSignedOut } from '../../api/client.ts';
import type { Schemas, Vendor } from '../../api/types.ts';
import { signOut } from '../../app/session.ts';
import { BrandHeader } from '../../brand/BrandHeader.tsx';
import type { Load } from '../../console/load.ts';
import { commonText } from '../../i18n/common/index.ts';
import { describeError } from '../../i18n/errors.ts';
import { locale } from '../../i18n/language.ts';
import { useText } from '../../i18n/text.ts';
import { useAction } from '../../lib/action.ts';
import { Footer } from '../../ui/Footer.tsx';
import { Icon } from '../../ui/Icon.tsx';
import { ErrorText, Loading, Message } from '../../ui/Message.tsx';
import { PageLink } from '../../ui/PageLink.tsx';
import { CardOnly, needsSecondProof } from '../card-only/CardOnly.tsx';
import { formatMoney } from './money.ts';
import { portalText } from './text/index.ts';
import './portal.css';

export function Frame({
  vendor,
  wide,
  children,
}: {
  vendor: Vendor;
  wide?: boolean;
  children: ComponentChildren;
}) {
  const t = useText(portalText);
  const common = useText(commonText);
  const signingOut = useAction();
  return (
    <main class={wide ? 'page portal wide' : 'page portal'}>
      <BrandHeader vendor={vendor}>
        <PageLink to="/account" class="badge" aria-label={t('account')}>
          <Icon name="person" />
        </PageLink>
      </BrandHeader>
      {children}
      <ErrorText>{signingOut.error !== undefined && describeError(signingOut.error)}</ErrorText>
      <Footer>
        <button class="quiet" onClick={() => signingOut.run(signOut)}>
          {common('signOut')}
        </button>
      </Footer>
    </main>
  );
}

/** The whole page, until its data is there. */
export function Waiting({
  vendor,
  load: { error, reload },
}: {
  vendor: Vendor;
  load: Pick<Load<unknown>, 'error' | 'reload'>;
}) {
  const common = useText(commonText);
  if (error === undefined || isSignedOut(error)) return <Loading />;
  if (needsSecondProof(error)) return <CardOnly vendor={vendor} retry={() => void reload()} />;
  return <Message title={common('cannotOpen')} detail={describeError(error)} retry={() => void reload()} />;
}

export function Part({ title, children }: { title: string; children: ComponentChildren }) {
  const id = useId();
  return (
    <section class="panel" aria-labelledby={id}>
      <h2 id={id}>{title}</h2>
      {children}
    </section>
  );
}

export function formatDate(at: string, timeZone: string): string {
  return new Date(at).toLocaleDateString(locale(), { dateStyle: 'medium', timeZone });
}

export function DocumentList({ documents }: { documents: Schemas['DocumentSummary'][] }) {
  const t = useText(portalText);
  if (documents.length === 0) return <p class="muted">{t('noDocuments')}</p>;
  return (
    <ul class="rows">
      {documents.map(({ doctype, doc_no, doc_year, slug, title, status, total, currency }) => (
        <li key={`${doctype}${doc_no}`}>
          <PageLink to={`/documents/${doc_year}/${slug}`} class="row">
            <span>
              <strong dir="auto">{title}</strong>
              <span class="muted small">
                {t(doctype)} {doc_no}
                {status !== 'SENT' && ` · ${t(status)}`}
              </span>
            </span>
            {total !== null && currency && <span class="figure">{formatMoney(total, currency)}</span>}
            <Icon name="chevron" />
          </PageLink>
        </li>
      ))}
    </ul>
  );
}
