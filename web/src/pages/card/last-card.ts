import type { CardReply } from '../../api/types.ts';
import { remembered } from '../../lib/storage.ts';

/** The card without its rotating token, which is never stored. */
export type CardView = Omit<CardReply, 'rotating_token'>;

/** The name changes with the shape, since a copy outlives a deploy. */
export const lastCard = remembered<CardView>('member:card-2');
