// What the scanner knows from its last contact with the server, and works from without one.

import { api, reply } from '../../../api/client.ts';
import { serverClock } from '../../../lib/server-clock.ts';
import { remembered } from '../../../lib/storage.ts';
import type { Shift } from '../shift.ts';

const kept = remembered<{ shift: Shift; shiftId: string }>('shift');

export const clock = serverClock('scanner-clock');
export const forgetContact = kept.clear;

/** Only while its shift lasts. */
export function lastContact() {
  const contact = kept.read();
  return contact && clock.now() < Date.parse(contact.shift.expires_at) ? contact : undefined;
}

/** Tells the server that nothing waits here. `isWanted` turns false if the shift ends meanwhile. */
export async function checkIn(shift: Shift, isWanted: () => boolean) {
  const { shift_id, server_time } = await reply(api.POST('/api/v1/staff/check-in'));
  clock.set(server_time);
  if (isWanted()) kept.write({ shift, shiftId: shift_id });
}
