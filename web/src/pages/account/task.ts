import type { Schemas, Vendor } from '../../api/types.ts';

export type Member = Schemas['Member'];

/** What every part of the account page is given. */
export interface AccountProps {
  vendor: Vendor;
  member: Member;
}

/** A change with a screen of its own, at an address beneath `/account`. */
export interface TaskProps extends AccountProps {
  /** Makes a request, and makes it again after a new sign-in if the server wants one. */
  recently: <T>(request: () => Promise<T>) => Promise<T>;
  /** Returns to the overview, which shows `notice`. */
  onDone: (member: Member, notice: 'contactSaved' | 'passwordSaved' | 'passkeySaved') => void;
}
