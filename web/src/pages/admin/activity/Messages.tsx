import { api, reply } from '../../../api/client.ts';
import type { Schemas } from '../../../api/types.ts';
import { formatNumber } from '../../../console/format.ts';
import { Panel } from '../../../console/layout.tsx';
import { useLoad, usePages } from '../../../console/load.ts';
import { Loaded } from '../../../console/Loaded.tsx';
import { PagedTable } from '../../../console/Table.tsx';
import { consoleText } from '../../../console/text/index.ts';
import { formatDateTime } from '../../../i18n/format.ts';
import { useText } from '../../../i18n/text.ts';
import { useShop } from '../shop.ts';
import { adminText } from '../text/index.ts';
import { Chart } from './Chart.tsx';
import { DayTable, Figure } from './Report.tsx';
import { activityText } from './text/index.ts';

const KINDS = ['phone_messages', 'emails'] as const;

export function Messages() {
  const t = useText(activityText);
  const { isOwner } = useShop();
  const usage = useLoad(() => reply(api.GET('/api/v1/admin/messages')));
  return (
    <>
      <Loaded of={usage}>
        {({ budgets, days }) => (
          <>
            <div class="grid wide">
              {KINDS.map((kind) => {
                const [sent, budget] = [days.at(-1)?.[kind] ?? 0, budgets[kind]];
                const share = t('ofBudget', { sent: formatNumber(sent), budget: formatNumber(budget) });
                return (
                  <Figure key={kind} label={t(kind)} value={sent}>
                    <meter aria-label={share} value={sent} max={budget} high={budget * 0.8} optimum={0} />
                    <p class={sent < budget ? 'muted small' : 'error'}>{share}</p>
                    <Chart label={t(kind)} days={days.map((day) => ({ date: day.date, value: day[kind] }))} />
                  </Figure>
                );
              })}
            </div>
            <DayTable<Schemas['MessageDay']>
              days={days}
              columns={KINDS.map((kind) => [t(kind), (day) => formatNumber(day[kind])])}
            />
          </>
        )}
      </Loaded>
      {isOwner && <Undelivered />}
    </>
  );
}

function Undelivered() {
  const t = useText(activityText);
  const admin = useText(adminText);
  const kit = useText(consoleText);
  const { timeZone } = useShop();
  const pages = usePages('messages', (cursor) =>
    reply(api.GET('/api/v1/admin/messages/undelivered', { params: { query: { cursor } } })),
  );
  return (
    <Panel title={t('undelivered')}>
      <PagedTable
        label={t('undelivered')}
        pages={pages}
        keyOf={({ message_id, channel }) => `${message_id}/${channel}`}
        empty={t('noneUndelivered')}
        columns={[
          [t('channel'), ({ channel }) => admin(`channel_${channel}`)],
          [t('cause'), ({ cause }) => <code>{cause}</code>],
          [kit('when'), ({ at }) => formatDateTime(at, timeZone)],
        ]}
      />
    </Panel>
  );
}
