import { account } from './account/AccountSection.tsx';
import { activity } from './activity/ActivitySection.tsx';
import { audit } from './AuditSection.tsx';
import { branding } from './branding/BrandingSection.tsx';
import { connections } from './connections/ConnectionsSection.tsx';
import { guide } from './guide/GuideSection.tsx';
import { members } from './members/MembersSection.tsx';
import { documents } from './portal/DocumentSection.tsx';
import { portal } from './portal/PortalSection.tsx';
import { poster } from './poster/PosterSection.tsx';
import { printed } from './printed/PrintedSection.tsx';
import { programs } from './programs/ProgramsSection.tsx';
import { settings } from './settings/SettingsSection.tsx';
import type { ShopSection } from './shop.ts';
import { branches } from './team/BranchesSection.tsx';
import { staff } from './team/StaffSection.tsx';
import { transfer } from './transfer/TransferSection.tsx';

/** The console's sections, in the menu's order. Add one with a line here. */
// prettier-ignore
export const SECTIONS: ShopSection[] = [
  activity,
  members,
  programs,
  portal,
  documents,
  branding,
  poster,
  printed,
  branches,
  staff,
  settings,
  connections,
  transfer,
  audit,
  account,
  guide,
];
