import { useEffect } from 'preact/hooks';
import { commonText } from '../i18n/common/index.ts';
import { useText } from '../i18n/text.ts';
import { Icon } from './Icon.tsx';

/** A whole page that says one thing. */
export function Message({ title, detail, retry }: { title: string; detail: string; retry?: () => void }) {
  const t = useText(commonText);
  useEffect(() => {
    document.title ||= title;
  }, [title]);
  return (
    <main class="page centered">
      <span class="badge">
        <Icon name="alert" />
      </span>
      <h1>{title}</h1>
      <p class="muted">{detail}</p>
      {retry && (
        <button class="button" onClick={retry}>
          {t('tryAgain')}
        </button>
      )}
    </main>
  );
}

export function Loading() {
  return (
    <main class="page centered">
      <Spinner />
    </main>
  );
}

export function Spinner() {
  const t = useText(commonText);
  return <span class="spinner" role="img" aria-label={t('loading')} />;
}

/** A failure, announced when it appears. Give its `id` to the field's `aria-describedby`. */
export function ErrorText({ id, children }: { id?: string; children: string | false | undefined }) {
  if (!children) return null;
  return (
    <p id={id} class="error" role="alert">
      {children}
    </p>
  );
}

export function OfflineBadge() {
  const t = useText(commonText);
  return (
    <p class="pill" role="status">
      <Icon name="offline" />
      {t('offline')}
    </p>
  );
}
