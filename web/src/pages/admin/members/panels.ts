import type { ComponentType } from 'preact';
import { EmailBlockPanel } from '../email/EmailBlockPanel.tsx';
import { PassesPanel } from '../passes/PassesPanel.tsx';
import { ClientPanels } from '../portal/ClientPanels.tsx';
import { PrintedCardPanel } from '../printed/PrintedCardPanel.tsx';
import { CardPanel, HistoryPanel, RewardsPanel } from './CardPanels.tsx';
import { ContactPanel } from './ContactPanel.tsx';
import { DetailsPanel } from './DetailsPanel.tsx';
import { ErasePanel } from './ErasePanel.tsx';
import { CardOnlyPanel } from './identity/CardOnlyPanel.tsx';
import { ConsentPanel } from './identity/ConsentPanel.tsx';
import type { MemberPanelProps } from './member.ts';
import { MergePanel } from './merge/MergePanel.tsx';
import { SessionsPanel } from './SessionsPanel.tsx';

/** The panels of a member's page, in order. Add one with a line here. A panel that does not apply renders nothing. */
// prettier-ignore
export const MEMBER_PANELS: ComponentType<MemberPanelProps>[] = [
  CardOnlyPanel,
  CardPanel,
  RewardsPanel,
  ClientPanels,
  ContactPanel,
  EmailBlockPanel,
  PrintedCardPanel,
  PassesPanel,
  DetailsPanel,
  ConsentPanel,
  HistoryPanel,
  SessionsPanel,
  MergePanel,
  ErasePanel,
];
