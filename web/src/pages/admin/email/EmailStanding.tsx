import type { Schemas } from '../../../api/types.ts';
import { formatNumber, formatShare } from '../../../console/format.ts';
import { Facts, Panel, Tag } from '../../../console/layout.tsx';
import { useText } from '../../../i18n/text.ts';
import { useShop } from '../shop.ts';
import { emailText } from './text/index.ts';

export function EmailStanding({ email }: { email: Schemas['EmailStanding'] }) {
  const t = useText(emailText);
  return (
    <Panel
      title={t('standing', { days: email.days })}
      detail={t('standingHelp')}
      actions={email.stop && <Tag tone="bad">{t('stopped')}</Tag>}
    >
      <Facts
        items={[
          [t('sent'), formatNumber(email.sent)],
          [t('bounces'), formatShare(email.bounces, email.bounce_rate)],
          [t('complaints'), formatShare(email.complaints, email.complaint_rate)],
        ]}
      />
    </Panel>
  );
}

/** Above every page while the shop's email is stopped. */
export function EmailStopBanner() {
  const t = useText(emailText);
  const stop = useShop().messagesToday.data?.email_stop;
  if (!stop) return null;
  return (
    <section class="notice limit-banner bad" aria-label={t('stopped')}>
      <p>
        <strong>{t(`stoppedFor_${stop.reason}`)}</strong> {t('stoppedHelp')}
      </p>
    </section>
  );
}
