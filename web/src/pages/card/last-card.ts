import type { CardReply } from '../../api/types.ts';
import { remembered } from '../../lib/storage.ts';

/** The card without its rotating token, which is never stored, and its offline key, which is kept apart. */
export type CardView = Omit<CardReply, 'rotating_token' | 'offline_key'>;

/** The name changes with the shape, since a copy outlives a deploy. */
export const LAST_CARD = 'member:card-2';

export const lastCard = remembered<CardView>(LAST_CARD);
