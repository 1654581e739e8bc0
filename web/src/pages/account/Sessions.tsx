import { useEffect, useState } from 'preact/hooks';
import { api } from '../../api/client.ts';
import { memberReply } from '../../app/session.ts';
import { commonText } from '../../i18n/common/index.ts';
import { describeError } from '../../i18n/errors.ts';
import { formatDateTime } from '../../i18n/format.ts';
import { useText } from '../../i18n/text.ts';
import { useAction } from '../../lib/action.ts';
import { useLatest } from '../../lib/latest.ts';
import { ErrorText } from '../../ui/Message.tsx';
import { describeDevice } from './device.ts';
import { endSessionById, listSessions, type Session } from './session-list.ts';
import { accountText } from './text/index.ts';

export function Sessions({ timeZone }: { timeZone: string }) {
  const t = useText(accountText);
  const common = useText(commonText);
  const [sessions, setSessions] = useState<Session[]>();
  const { error, run } = useAction();

  const refresh = useLatest((after?: () => Promise<unknown>) =>
    run(async () => {
      await after?.();
      setSessions(await listSessions());
    }),
  );
  useEffect(refresh, [refresh]);

  return (
    <section class="panel">
      <h2>{t('sessions')}</h2>
      <ul class="rows">
        {sessions?.map(({ session_id: id, current, user_agent, signed_in_at, ip }) => (
          <li key={id}>
            <div id={`session-${id}`}>
              <p>{describeDevice(user_agent) || t('unknownDevice')}</p>
              <p class="muted small">
                {formatDateTime(signed_in_at, timeZone)}
                {ip && ` · ${ip}`}
              </p>
            </div>
            {current ? (
              <span class="muted small">{t('thisDevice')}</span>
            ) : (
              <button
                class="link"
                aria-describedby={`session-${id}`}
                onClick={() => refresh(() => endSessionById(id))}
              >
                {common('signOut')}
              </button>
            )}
          </li>
        ))}
      </ul>
      <ErrorText>{error !== undefined && describeError(error)}</ErrorText>
      {error !== undefined && !sessions && (
        <button class="button secondary" onClick={() => refresh()}>
          {common('tryAgain')}
        </button>
      )}
      {sessions?.some(({ current }) => !current) && (
        <button
          class="button secondary"
          onClick={() => refresh(() => memberReply(api.DELETE('/api/v1/me/sessions')))}
        >
          {t('endOthers')}
        </button>
      )}
    </section>
  );
}
