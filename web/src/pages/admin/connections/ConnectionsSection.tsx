import { Heading } from '../../../console/layout.tsx';
import type { SectionProps } from '../../../console/Shell.tsx';
import { translator, useText } from '../../../i18n/text.ts';
import type { ShopSection } from '../shop.ts';
import { AppsPanel } from './apps/AppsPanel.tsx';
import { DeliveryLog } from './DeliveryLog.tsx';
import { KeysPanel } from './KeysPanel.tsx';
import { connectionsText } from './text/index.ts';
import { WebhooksPanel } from './WebhooksPanel.tsx';

export const connections: ShopSection = {
  path: 'connections',
  label: () => translator(connectionsText)('title'),
  icon: 'M9 3v5M15 3v5M6 8h12v3a6 6 0 01-12 0zM12 17v4',
  shown: ({ isOwner }) => isOwner,
  Page: ConnectionsPage,
};

function ConnectionsPage({ rest: [endpointId] }: SectionProps) {
  const t = useText(connectionsText);
  if (endpointId) return <DeliveryLog endpoint_id={endpointId} />;
  return (
    <>
      <Heading title={t('title')} detail={t('help')} />
      <KeysPanel />
      <WebhooksPanel />
      <AppsPanel />
    </>
  );
}
