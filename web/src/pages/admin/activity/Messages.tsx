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
import { EmailStanding } from '../email/EmailStanding.tsx';
import { KINDS, resetTime } from '../limits/budgets.ts';
import { LimitsPanel } from '../limits/LimitsPanel.tsx';
import { useShop } from '../shop.ts';
import { adminText } from '../text/index.ts';
import { Chart } from './Chart.tsx';
import { DayTable, Figure } from './Report.tsx';
import { activityText } from './text/index.ts';

export function Messages() {
  const t = useText(activityText);
  const { isOwner, messagesToday, timeZone } = useShop();
  const usage = useLoad(() => reply(api.GET('/api/v1/admin/messages')));
  return (
    <>
      <Loaded of={usage}>
        {({ budgets, days, email }) => (
          <>
            <Loaded of={messagesToday}>
              {(today) => (
                <div class="grid wide">
                  {KINDS.map((kind) => {
                    const { sent, limit, level } = today[kind];
                    const time = resetTime(today, timeZone);
                    const share = t('ofLimit', {
                      sent: formatNumber(sent),
                      limit: formatNumber(limit),
                      time,
                    });
                    const kept = budgets[kind] - limit;
                    return (
                      <Figure key={kind} label={t(kind)} value={sent}>
                        <meter aria-label={share} value={sent} max={limit} {...meterBounds(limit)} />
                        <p class={level === 'spent' ? 'error' : 'muted small'}>{share}</p>
                        {kept > 0 && (
                          <p class="muted small">{t('keptForMembers', { kept: formatNumber(kept) })}</p>
                        )}
                        <Chart
                          label={t(kind)}
                          days={days.map((day) => ({ date: day.date, value: day[kind] }))}
                        />
                      </Figure>
                    );
                  })}
                </div>
              )}
            </Loaded>
            <DayTable<Schemas['MessageDay']>
              days={days}
              columns={KINDS.map((kind) => [t(kind), (day) => formatNumber(day[kind])])}
            />
            <EmailStanding email={email} />
          </>
        )}
      </Loaded>
      {isOwner && <LimitsPanel />}
      {isOwner && <Undelivered />}
    </>
  );
}

/** A meter turns amber above `low` and red above `high`, which is where the banner's warnings begin. */
function meterBounds(limit: number) {
  return { optimum: 0, low: Math.floor(limit * 0.8) - 0.5, high: limit - 0.5 };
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
