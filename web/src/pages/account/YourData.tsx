import { api } from '../../api/client.ts';
import { allPages } from '../../api/pages.ts';
import { memberReply } from '../../app/session.ts';
import { describeError } from '../../i18n/errors.ts';
import { useText } from '../../i18n/text.ts';
import { useAction } from '../../lib/action.ts';
import { ErrorText } from '../../ui/Message.tsx';
import { PageLink } from '../../ui/PageLink.tsx';
import { accountText } from './text/index.ts';

/** Safari reads the file only after its owner has agreed to the download. */
const KEEP_FILE_MS = 60_000;

export function YourData() {
  const t = useText(accountText);
  const { busy, error, run } = useAction();
  return (
    <section class="panel">
      <h2>{t('data')}</h2>
      <button class="button secondary" aria-busy={busy} onClick={() => run(download)}>
        {t('download')}
      </button>
      <ErrorText>{error !== undefined && describeError(error)}</ErrorText>
      <div class="step-actions">
        <PageLink to="/account/delete" class="link danger">
          {t('delete')}
        </PageLink>
      </div>
    </section>
  );
}

/** Long lists come in parts, and are saved as one file. */
async function download() {
  const parts = await allPages((options) => memberReply(api.GET('/api/v1/me/export', options)));
  const portal = {
    ...parts[0].portal,
    appointments: parts.flatMap((part) => part.portal.appointments),
    points: parts.flatMap((part) => part.portal.points),
    documents: parts.flatMap((part) => part.portal.documents),
  };
  const history = parts.flatMap((part) => part.history);
  const whole = { ...parts[0], portal, history, next_cursor: undefined };
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([JSON.stringify(whole, null, 2)], { type: 'application/json' }));
  link.download = `${whole.business} ${whole.exported_at.slice(0, 10)}.json`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEEP_FILE_MS);
}
