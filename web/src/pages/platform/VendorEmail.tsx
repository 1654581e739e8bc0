import { api, reply } from '../../api/client.ts';
import { ConfirmButton } from '../../console/Dialog.tsx';
import { formatDate, formatNumber, formatShare } from '../../console/format.ts';
import { Facts, Panel } from '../../console/layout.tsx';
import { useLoad } from '../../console/load.ts';
import { Loaded } from '../../console/Loaded.tsx';
import { useOperator } from './operator.ts';
import { t } from './text/index.ts';
import { vendorAt, type VendorProps } from './VendorActions.tsx';

export function VendorEmail({ vendor, show }: VendorProps) {
  const { mayWrite } = useOperator();
  const load = useLoad(() => reply(api.GET('/api/v1/platform/vendors/{vendor_id}/email', vendorAt(vendor))));
  const stop = vendor.email_stop;
  const resume = () =>
    reply(api.POST('/api/v1/platform/vendors/{vendor_id}/email/resume', vendorAt(vendor))).then(show);
  return (
    <Loaded of={load}>
      {(email) => (
        <Panel
          title={t('emailStanding', { days: email.days })}
          actions={
            stop &&
            mayWrite && (
              <ConfirmButton
                class="button"
                danger={false}
                label={t('resumeEmail')}
                title={t('resumeEmailTitle', { name: vendor.trading_name })}
                detail={t('resumeEmailHelp')}
                act={resume}
              />
            )
          }
        >
          {stop && (
            <p class="notice bad">
              {t(`stoppedFor_${stop.reason}`, { date: formatDate(stop.since, 'UTC') })}
            </p>
          )}
          <Facts
            items={[
              [t('emailsSent'), formatNumber(email.sent)],
              [t('bounces'), formatShare(email.bounces, email.bounce_rate)],
              [t('complaints'), formatShare(email.complaints, email.complaint_rate)],
            ]}
          />
        </Panel>
      )}
    </Loaded>
  );
}
