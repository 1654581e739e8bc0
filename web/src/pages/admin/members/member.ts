import { api, reply } from '../../../api/client.ts';
import type { Schemas } from '../../../api/types.ts';

export type Member = Schemas['MemberRecord'];

export interface MemberPanelProps {
  member: Member;
  /** Shows the record that a write returned. */
  show: (member: Member) => void;
  reload: () => Promise<void>;
}

/** Options for the routes under `/admin/members/{member_id}`. */
export function memberPath({ member_id }: Pick<Member, 'member_id'>) {
  return { params: { path: { member_id } } };
}

export function readMember(member_id: string): Promise<Member> {
  return reply(api.GET('/api/v1/admin/members/{member_id}', memberPath({ member_id })));
}
