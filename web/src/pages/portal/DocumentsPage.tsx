import { useEffect } from 'preact/hooks';
import { api, detailOf } from '../../api/client.ts';
import { allPages } from '../../api/pages.ts';
import type { Schemas } from '../../api/types.ts';
import { usePath } from '../../app/router.ts';
import type { PageProps } from '../../app/routes.ts';
import { memberReply } from '../../app/session.ts';
import { useLoad } from '../../console/load.ts';
import { useText } from '../../i18n/text.ts';
import { PageLink } from '../../ui/PageLink.tsx';
import { DocumentBody } from './DocumentBody.tsx';
import { DocumentList, formatDate, Frame, Part, Waiting } from './parts.tsx';
import { portalText } from './text/index.ts';

/** The list, or the document at `/documents/{year}/{slug}` or `/documents/by-number/{doctype}/{n}`. */
export default function DocumentsPage({ vendor }: PageProps) {
  const address = usePath().split('/').slice(2);
  return address.length > 0 ? (
    <OneDocument vendor={vendor} address={address} />
  ) : (
    <AllDocuments vendor={vendor} />
  );
}

function AllDocuments({ vendor }: PageProps) {
  const t = useText(portalText);
  const load = useLoad(() => allPages((options) => memberReply(api.GET('/api/v1/me/documents', options))));
  if (!load.data) return <Waiting vendor={vendor} load={load} />;
  return (
    <Frame vendor={vendor}>
      <nav>
        <PageLink to="/portal">← {t('overview')}</PageLink>
      </nav>
      <Part title={t('documents')}>
        <DocumentList documents={load.data.flatMap(({ documents }) => documents)} />
      </Part>
    </Frame>
  );
}

function read([first = '', second = '-', third = '-']: string[]) {
  return memberReply(
    first === 'by-number'
      ? api.GET('/api/v1/me/documents/by-number/{doctype}/{doc_no}', {
          params: { path: { doctype: second as Schemas['Doctype'], doc_no: Number(third) } },
        })
      : api.GET('/api/v1/me/documents/{doc_year}/{doc_slug}', {
          params: { path: { doc_year: Number(first), doc_slug: second } },
        }),
  );
}

function OneDocument({ vendor, address }: PageProps & { address: string[] }) {
  const t = useText(portalText);
  const load = useLoad(() => read(address), address);
  const paper = load.data;
  // The title also names a printed file.
  const title = paper && `${paper.title} – ${vendor.trading_name}`;
  useEffect(() => {
    document.title = title ?? vendor.trading_name;
    return () => void (document.title = vendor.trading_name);
  }, [title, vendor]);

  if (!paper && detailOf(load.error).code !== 'NOT_FOUND') return <Waiting vendor={vendor} load={load} />;
  return (
    <Frame vendor={vendor} wide>
      <nav>
        <PageLink to="/documents">← {t('allDocuments')}</PageLink>
        {paper && (
          <button class="link" onClick={() => print()}>
            {t('print')}
          </button>
        )}
      </nav>
      {paper ? (
        <Paper paper={paper} timeZone={vendor.time_zone} />
      ) : (
        <Part title={t('missing')}>
          <p class="muted">{t('missingHelp')}</p>
        </Part>
      )}
    </Frame>
  );
}

function Paper({ paper, timeZone }: { paper: Schemas['Document']; timeZone: string }) {
  const t = useText(portalText);
  const { doctype, doc_no, status, title, issued_by, issued_to, sent_at } = paper;
  const facts = [
    [t('from'), issued_by],
    [t('to'), issued_to],
    [t('date'), sent_at && formatDate(sent_at, timeZone)],
  ];
  const isSettled = status === 'PAID' || status === 'VOID';
  return (
    <article class="panel paper">
      <header>
        <p class="eyebrow">
          {t(doctype)} {doc_no}
        </p>
        {status !== 'SENT' && <p class="pill">{t(status)}</p>}
        <h2 dir="auto">{title}</h2>
        <dl>
          {facts.map(
            ([label, value]) =>
              value && (
                <div key={label}>
                  <dt class="muted small">{label}</dt>
                  <dd>{value}</dd>
                </div>
              ),
          )}
        </dl>
      </header>
      <DocumentBody document={isSettled ? { ...paper, payment_methods: [] } : paper} />
    </article>
  );
}
