import type { CardReply } from '../../api/types.ts';
import { remembered } from '../../lib/storage.ts';

/** The card without its rotating token, which is never stored. */
export type CardView = Omit<CardReply, 'rotating_token'>;

export const lastCard = remembered<CardView>('member:card');
