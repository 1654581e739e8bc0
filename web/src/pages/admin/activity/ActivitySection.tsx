import { api, reply } from '../../../api/client.ts';
import { Heading, Panel } from '../../../console/layout.tsx';
import { usePages } from '../../../console/load.ts';
import { type SectionProps, Tabs } from '../../../console/Shell.tsx';
import { translator, useText } from '../../../i18n/text.ts';
import { PageLink } from '../../../ui/PageLink.tsx';
import { type ShopSection, useShop } from '../shop.ts';
import { daysUntilToday } from './days.ts';
import { Ledger } from './Ledger.tsx';
import { LedgerTable } from './LedgerTable.tsx';
import { Messages } from './Messages.tsx';
import { Report } from './Report.tsx';
import { activityText } from './text/index.ts';
import './activity.css';

const FLAGGED_DAYS = 7;

export const activity: ShopSection = {
  path: '',
  aliases: ['ledger', 'messages'],
  label: () => translator(activityText)('title'),
  icon: 'M5 20v-7M12 20V4M19 20V9',
  Page: ActivityPage,
};

function ActivityPage({ segment }: SectionProps) {
  const t = useText(activityText);
  const { settings, isOwner } = useShop();
  return (
    <>
      <Heading title={t('title')} />
      {isOwner && !settings.program && settings.sign_in.preset === 'loyalty' && (
        <div class="notice good">
          <p>{t('unfinished')}</p>
          <PageLink to="/admin/setup">{t('openGuide')}</PageLink>
        </div>
      )}
      <Tabs
        label={t('title')}
        tabs={[
          ['/admin', t('overview')],
          ['/admin/ledger', t('ledger')],
          ['/admin/messages', t('messages')],
        ]}
      />
      {segment === 'ledger' && <Ledger />}
      {segment === 'messages' && <Messages />}
      {segment === '' && (
        <>
          <Flagged />
          <Report />
        </>
      )}
    </>
  );
}

/** Takes no room unless there is something to look at. */
function Flagged() {
  const t = useText(activityText);
  const days = daysUntilToday(FLAGGED_DAYS, useShop().timeZone);
  const pages = usePages('entries', (cursor) =>
    reply(
      api.GET('/api/v1/admin/ledger', { params: { query: { ...days, flagged: true, limit: 5, cursor } } }),
    ),
  );
  if (!pages.data?.rows.length && pages.error === undefined) return null;
  return (
    <Panel title={t('flagged')} detail={t('flaggedHelp', { count: FLAGGED_DAYS })}>
      <LedgerTable label={t('flagged')} pages={pages} />
    </Panel>
  );
}
