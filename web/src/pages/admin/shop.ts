// What every section of the vendor console can ask for.

import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import { reply } from '../../api/client.ts';
import type { Schemas } from '../../api/types.ts';
import { basePath } from '../../app/site.ts';
import { useForm } from '../../console/form/state.ts';
import type { Load } from '../../console/load.ts';
import type { Section } from '../../console/Shell.tsx';

export type Session = Schemas['ConsoleSession'];
export type Settings = Schemas['VendorSettings'];
export type Branch = Schemas['BranchRecord'];

interface Shared {
  settings: Settings;
  branches: Branch[];
}

export function shopOf(
  session: Session,
  shared: Shared,
  { set, reload }: Load<Shared>,
  messagesToday: Load<Schemas['MessagesToday']>,
) {
  const { settings, branches } = shared;
  return {
    session,
    settings,
    branches,
    messagesToday,
    timeZone: settings.business.time_zone,
    /** Where customers and staff are sent. A proven domain may not be connected yet, so it counts once we are on it. */
    home: basePath ? (settings.join_url ?? location.origin + basePath) : location.origin,
    isOwner: session.role === 'OWNER',
    /** False during an impersonation, which must not make a PIN, a key or a member's address. */
    mayGrantAccess: !session.impersonation,
    /** Importing, merging and erasing, which are for the owner in person. */
    mayMoveMembers: session.role === 'OWNER' && !session.impersonation,
    branchName: (id: string | null) => branches.find(({ branch_id }) => branch_id === id)?.name,
    /** Loads the settings and branches again. */
    reload,
    /** Makes a write that answers with the settings, and shows those. */
    save: async (call: SettingsCall) => set({ ...shared, settings: await reply(call) }),
  };
}

type SettingsCall = Promise<{ data?: Settings; error?: unknown; response: Response }>;

export type Shop = ReturnType<typeof shopOf>;

export interface ShopSection extends Section {
  /** Whether this caller, in this shop, has the section. Everyone by default. */
  shown?: (shop: Shop) => boolean;
}

export const ShopContext = createContext<Shop | undefined>(undefined);

export function useShop(): Shop {
  const shop = useContext(ShopContext);
  if (!shop) throw new Error('useShop is for sections of the vendor console');
  return shop;
}

/** A form over a part of the settings, which all share the vendor's revision. */
export function useSettingsForm<Values extends object>(
  saved: Values,
  write: (values: Values, revision: string) => SettingsCall,
) {
  const { settings, save, reload } = useShop();
  return useForm({ saved, reload, submit: (values) => save(write(values, settings.revision)) });
}

/** For a select: names by id. */
export function branchChoices(branches: Branch[]): Record<string, string> {
  return Object.fromEntries(branches.map(({ branch_id, name }) => [branch_id, name]));
}
