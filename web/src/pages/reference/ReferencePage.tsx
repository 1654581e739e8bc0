// The OpenAPI document as pages. The fragment of the address names the route that is shown.

import { useEffect, useRef, useState } from 'preact/hooks';
import { useLoad } from '../../console/load.ts';
import { createStore } from '../../lib/store.ts';
import { Loading, Message } from '../../ui/Message.tsx';
import { type ApiDocument, DOCUMENT_PATH, grouped, matches, type Route, routesOf } from './document.ts';
import { Fields, Method, Prose } from './parts.tsx';
import { RouteView } from './RouteView.tsx';
import { t } from './text/index.ts';
import './reference.css';

const FIRST_STEPS = ['request_code', 'verify_code', 'verify_link', 'check_session', 'member_logout'];
const CONVENTIONS = ['json', 'slug', 'tokens', 'paging'] as const;

const fragment = createStore(location.hash.slice(1));
addEventListener('hashchange', () => fragment.set(location.hash.slice(1)));

async function fetchDocument() {
  const response = await fetch(DOCUMENT_PATH);
  if (!response.ok) throw new Error(response.statusText);
  return (await response.json()) as ApiDocument;
}

export default function ReferencePage() {
  const { data, error, reload } = useLoad(fetchDocument);
  if (data) return <Reference api={data} />;
  return error ? (
    <Message title={t('title')} detail={t('cannotLoad')} retry={() => void reload()} />
  ) : (
    <Loading />
  );
}

function Reference({ api }: { api: ApiDocument }) {
  const wanted = fragment.use();
  const routes = routesOf(api);
  const route = routes.find(({ operationId }) => operationId === wanted);
  const main = useRef<HTMLElement>(null);
  useEffect(() => {
    const heading = main.current?.querySelector('h1');
    document.title = heading?.textContent ?? '';
    heading?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [wanted]);

  const isOverview = !route && wanted !== 'errors';
  return (
    <div class="reference" lang="en" data-overview={isOverview}>
      <main ref={main} class="stack">
        {!isOverview && (
          <a class="back" href="#">
            {t('back')}
          </a>
        )}
        {route ? (
          <RouteView key={wanted} route={route} all={api.components.schemas} />
        ) : isOverview ? (
          <Overview api={api} routes={routes} />
        ) : (
          <Errors api={api} />
        )}
      </main>
      <Contents api={api} routes={routes} current={route} />
    </div>
  );
}

interface Props {
  api: ApiDocument;
  routes: Route[];
  current?: Route;
}

function Contents({ api, routes, current }: Props) {
  const [typed, setTyped] = useState('');
  const groups = grouped(
    api,
    routes.filter((route) => matches(route, typed)),
  );
  return (
    <nav aria-label={t('routes')}>
      <a class="home" href="#">
        {t('title')}
      </a>
      <input
        class="input"
        type="search"
        aria-label={t('search')}
        placeholder={t('search')}
        value={typed}
        onInput={(event) => setTyped(event.currentTarget.value)}
      />
      {groups.length === 0 && <p role="status">{t('noMatch')}</p>}
      {groups.map(([tag, members]) => (
        <details key={tag} open={typed !== '' || (current?.tags ?? ['sign-in']).includes(tag)}>
          <summary>{tag}</summary>
          <p class="muted small">{api.tags.find(({ name }) => name === tag)?.description}</p>
          <Links routes={members} current={current} />
        </details>
      ))}
    </nav>
  );
}

function Links({ routes, current }: Omit<Props, 'api'>) {
  return (
    <ul class="links">
      {routes.map((route) => (
        <li key={route.operationId}>
          <a href={`#${route.operationId}`} aria-current={route === current ? 'page' : undefined}>
            <Method route={route} /> {route.isWebhook ? route.path : route.summary}
          </a>
        </li>
      ))}
    </ul>
  );
}

function Overview({ api: { info }, routes }: Props) {
  return (
    <>
      <h1 tabIndex={-1}>{t('title')}</h1>
      <Prose text={info.description} />
      <a href={DOCUMENT_PATH} download>
        {t('download')}
      </a>
      <h2>{t('start')}</h2>
      <Prose text={t('startHelp')} />
      <Links routes={FIRST_STEPS.flatMap((id) => routes.filter(({ operationId }) => operationId === id))} />
      <h2>{t('conventions')}</h2>
      {CONVENTIONS.map((key) => (
        <Prose key={key} text={t(key, { slug: '{slug}' })} />
      ))}
      <a href="#errors">{t('seeErrors')}</a>
    </>
  );
}

function Errors({ api: { components } }: Pick<Props, 'api'>) {
  return (
    <>
      <h1 tabIndex={-1}>{t('errors')}</h1>
      <Prose text={t('errorsHelp')} />
      <Fields schema={components.schemas.ErrorDetail ?? {}} all={components.schemas} />
    </>
  );
}
