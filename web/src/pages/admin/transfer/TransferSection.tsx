import { Heading } from '../../../console/layout.tsx';
import type { SectionProps } from '../../../console/Shell.tsx';
import { translator, useText } from '../../../i18n/text.ts';
import { type ShopSection, useShop } from '../shop.ts';
import { ExportPanel } from './ExportPanel.tsx';
import { ImportPage } from './ImportPage.tsx';
import { RecentImports } from './RecentImports.tsx';
import { transferText } from './text/index.ts';
import { UploadPanel } from './UploadPanel.tsx';
import './transfer.css';

export const transfer: ShopSection = {
  path: 'data',
  label: () => translator(transferText)('title'),
  icon: 'M8 20V5M4 9l4-4 4 4M16 4v15M12 15l4 4 4-4',
  shown: ({ isOwner }) => isOwner,
  Page: TransferPage,
};

function TransferPage({ rest: [id] }: SectionProps) {
  const t = useText(transferText);
  if (!useShop().mayMoveMembers) return <Heading title={t('title')} detail={t('ownerOnly')} />;
  if (id) return <ImportPage key={id} id={id} />;
  return (
    <>
      <Heading title={t('title')} />
      <UploadPanel />
      <RecentImports />
      <ExportPanel />
    </>
  );
}
