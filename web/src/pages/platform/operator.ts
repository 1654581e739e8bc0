import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Schemas } from '../../api/types.ts';

export type Admin = Schemas['PlatformAdminView'];

export const ROOT = '/platform-admin';

export const OperatorContext = createContext<Admin | undefined>(undefined);

/** The admin at the console, and which controls they get. */
export function useOperator() {
  const admin = useContext(OperatorContext);
  const isSuper = admin?.role === 'SUPER_ADMIN';
  return { id: admin?.admin_id, isSuper, mayWrite: isSuper || admin?.role === 'ADMIN' };
}
