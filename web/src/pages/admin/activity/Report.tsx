import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import { api, reply } from '../../../api/client.ts';
import type { Schemas } from '../../../api/types.ts';
import { SelectField } from '../../../console/form/choices.tsx';
import { formatDay, formatNumber } from '../../../console/format.ts';
import { useLoad } from '../../../console/load.ts';
import { Loaded } from '../../../console/Loaded.tsx';
import { type Column, Table } from '../../../console/Table.tsx';
import { useText } from '../../../i18n/text.ts';
import { useLatest } from '../../../lib/latest.ts';
import { useOnResume } from '../../../lib/page-state.ts';
import { useShop } from '../shop.ts';
import { Chart } from './Chart.tsx';
import { daysUntilToday } from './days.ts';
import { activityText } from './text/index.ts';

const PERIODS = [7, 30, 90, 365];
const HOLDINGS = ['members', 'stamps_on_cards', 'rewards_owed'] as const;
const FIGURES = ['joins', 'stamps', 'redemptions', 'returning_members'] as const;

export function Report() {
  const t = useText(activityText);
  const { timeZone } = useShop();
  const [period, setPeriod] = useState('30');
  const report = useLoad(() => {
    const query = daysUntilToday(Number(period), timeZone);
    return reply(api.GET('/api/v1/admin/report', { params: { query } }));
  }, period);
  useOnResume(useLatest(() => void report.reload()));

  return (
    <>
      <div class="holdings">
        {HOLDINGS.map((name) => (
          <Figure key={name} label={t(name)} value={report.data?.holdings[name]} />
        ))}
      </div>
      <div class="filters">
        <SelectField
          label={t('period')}
          value={period}
          onValue={setPeriod}
          options={Object.fromEntries(PERIODS.map((count) => [count, t('lastDays', { count })]))}
        />
      </div>
      <Loaded of={report}>
        {({ days, total }) => (
          <>
            <div class="grid wide">
              {FIGURES.map((name) => (
                <Figure key={name} label={t(name)} value={total[name]}>
                  <Chart label={t(name)} days={days.map((day) => ({ date: day.date, value: day[name] }))} />
                </Figure>
              ))}
            </div>
            <DayTable<Schemas['ReportDay']>
              days={days}
              columns={FIGURES.map((name) => [t(name), (day) => formatNumber(day[name])])}
            />
          </>
        )}
      </Loaded>
    </>
  );
}

export function Figure(props: { label: string; value?: number; children?: ComponentChildren }) {
  const { label, value, children } = props;
  return (
    <section class="panel figure" aria-label={label}>
      <h2>{label}</h2>
      <strong>{value === undefined ? '–' : formatNumber(value)}</strong>
      {children}
    </section>
  );
}

/** The numbers behind some charts. */
export function DayTable<Day extends { date: string }>({
  days,
  columns,
}: {
  days: Day[];
  columns: Column<Day>[];
}) {
  const t = useText(activityText);
  return (
    <details class="fold">
      <summary>{t('asTable')}</summary>
      <div class="panel day-table" role="group" aria-label={t('byDay')} tabIndex={0}>
        <Table
          compact
          label={t('byDay')}
          rows={[...days].reverse()}
          keyOf={({ date }) => date}
          columns={[[t('day'), ({ date }) => formatDay(date)], ...columns]}
        />
      </div>
    </details>
  );
}
