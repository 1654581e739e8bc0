import type { MemberPanelProps } from '../members/member.ts';
import { useShop } from '../shop.ts';
import { AppointmentsPanel } from './AppointmentsPanel.tsx';
import { ClientDetailsPanel } from './ClientDetailsPanel.tsx';
import { DocumentsPanel } from './DocumentsPanel.tsx';
import { PointsPanel } from './PointsPanel.tsx';

/** A member's panels for the parts of the portal that are on. Each write moves the member's revision on. */
export function ClientPanels(props: MemberPanelProps) {
  const { settings, isOwner } = useShop();
  const { appointments, points, documents } = settings.portal;
  return (
    <>
      {documents && isOwner && <DocumentsPanel {...props} />}
      {appointments && <AppointmentsPanel {...props} />}
      {points && <PointsPanel {...props} />}
      {(appointments || points || documents) && <ClientDetailsPanel {...props} />}
    </>
  );
}
