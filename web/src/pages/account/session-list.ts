import { api, detailOf } from '../../api/client.ts';
import { allPages } from '../../api/pages.ts';
import type { Schemas } from '../../api/types.ts';
import { memberReply } from '../../app/session.ts';

export type Session = Schemas['Session'];

/** This device first, then the newest. */
export async function listSessions(): Promise<Session[]> {
  const pages = await allPages((options) => memberReply(api.GET('/api/v1/me/sessions', options)));
  return pages
    .flatMap(({ sessions }) => sessions)
    .sort((a, b) => Number(b.current) - Number(a.current) || b.signed_in_at.localeCompare(a.signed_in_at));
}

/** A session that has ended meanwhile is no failure. */
export async function endSessionById(session_id: string) {
  const call = api.DELETE('/api/v1/me/sessions/{session_id}', { params: { path: { session_id } } });
  await memberReply(call).catch((error: unknown) => {
    if (detailOf(error).code !== 'NOT_FOUND') throw error;
  });
}
