import { api, reply } from '../../../api/client.ts';
import type { Schemas } from '../../../api/types.ts';
import { ActionButton } from '../../../console/ActionButton.tsx';
import { Heading, Tag } from '../../../console/layout.tsx';
import { usePages } from '../../../console/load.ts';
import { PagedTable } from '../../../console/Table.tsx';
import { consoleText } from '../../../console/text/index.ts';
import { announce } from '../../../console/Toast.tsx';
import { formatDateTime } from '../../../i18n/format.ts';
import { useText } from '../../../i18n/text.ts';
import { PageLink } from '../../../ui/PageLink.tsx';
import { useShop } from '../shop.ts';
import { connectionsText } from './text/index.ts';

type Delivery = Schemas['WebhookDelivery'];

const TONES = { PENDING: 'warning', DELIVERED: 'good', FAILED: 'bad' } as const;

export function DeliveryLog({ endpoint_id }: { endpoint_id: string }) {
  const t = useText(connectionsText);
  const kit = useText(consoleText);
  const { timeZone } = useShop();
  const pages = usePages(
    'deliveries',
    (cursor) =>
      reply(
        api.GET('/api/v1/admin/webhooks/{endpoint_id}/deliveries', {
          params: { path: { endpoint_id }, query: { cursor } },
        }),
      ),
    endpoint_id,
  );

  async function replay({ event_id }: Delivery) {
    await reply(
      api.POST('/api/v1/admin/webhooks/{endpoint_id}/deliveries/{event_id}/replay', {
        params: { path: { endpoint_id, event_id } },
      }),
    );
    announce(t('queued'));
    await pages.reload();
  }

  const event = ({ event_type, event_id, payload }: Delivery) => (
    <details>
      <summary>{event_type}</summary>
      <pre>{`webhook-id: ${event_id}\n${JSON.stringify(payload, null, 1)}`}</pre>
    </details>
  );
  const outcome = ({ status, response_status, problem, next_attempt_at }: Delivery) => (
    <>
      <Tag tone={TONES[status]}>{t(status)}</Tag>
      <p class="muted small">{response_status ? `HTTP ${response_status}` : problem}</p>
      {next_attempt_at && (
        <p class="muted small">{t('nextTry', { when: formatDateTime(next_attempt_at, timeZone) })}</p>
      )}
    </>
  );

  return (
    <>
      <Heading
        title={t('log')}
        detail={t('logHelp')}
        actions={<ActionButton label={t('refresh')} act={pages.reload} />}
      >
        <PageLink to="/admin/connections">← {t('title')}</PageLink>
      </Heading>
      <div class="panel">
        <PagedTable
          label={t('log')}
          pages={pages}
          keyOf={({ event_id }) => event_id}
          actions={(delivery) => (
            <ActionButton
              class="link"
              label={t('replay')}
              subject={delivery.event_type}
              act={() => replay(delivery)}
            />
          )}
          columns={[
            [t('event'), event],
            [kit('when'), ({ at }) => formatDateTime(at, timeZone)],
            [kit('status'), outcome],
            [t('tries'), ({ attempts }) => attempts],
          ]}
        />
      </div>
    </>
  );
}
