// What staff are told, worked out from the server's replies.

import { detailOf } from '../../api/client.ts';
import type { Card, Reply, Reward, Schemas } from '../../api/types.ts';
import type { LastAction } from './last-action.ts';

export type Action = 'stamp' | 'read' | 'redeem' | 'undo';

/** What the member could collect now. */
export interface Offer {
  /** The reward of a full card, which is not among those held. */
  fullCard?: string;
  held: Reward[];
  /** Absent when redeeming needs an admin. */
  token?: string;
}

/** A member found by their address. */
export type Found = Reply<'/api/v1/staff/look-up', 'post'>;

/** Who was served. A refusal names them only when the code was genuine. */
interface Served {
  name?: string | null;
  card?: Card | null;
  offer?: Offer;
  /** The member was looked up, not scanned. */
  found?: Found;
}

export type Outcome = Served &
  (
    | { kind: 'sending' | 'retrying' | 'notACard' | 'read' }
    | { kind: 'undone'; action: LastAction }
    | { kind: 'stamped' | 'full'; added: number; earned: Reward[] }
    | { kind: 'redeemed'; title: string; stillHeld: number }
    | { kind: 'refused'; action: Action; error: unknown }
  );

interface Standing {
  member?: Schemas['CardHolder'] | null;
  card?: Card | null;
  rewards?: Reward[] | null;
  redeem_token?: string | null;
}

export function isFull(card: Card): boolean {
  return card.stamps_count >= card.stamps_required;
}

export function served({ member, card, rewards, redeem_token }: Standing, found?: Found): Served {
  const fullCard = card && isFull(card) ? card.reward_title : undefined;
  const offer = { fullCard, held: rewards ?? [], token: redeem_token ?? undefined };
  const hasReward = fullCard !== undefined || offer.held.length > 0;
  const isOffered = hasReward && (offer.token !== undefined || found?.may_redeem === false);
  return { name: member?.name, card, found, offer: isOffered ? offer : undefined };
}

export function stamped(reply: Reply<'/api/v1/staff/stamp', 'post'>, found?: Found): Outcome {
  const kind = isFull(reply.card) ? 'full' : 'stamped';
  return { kind, added: reply.stamps_added, earned: reply.rewards_earned, ...served(reply, found) };
}

export function lookedUp(found: Found): Outcome {
  const redeem_token = found.may_redeem ? found.look_up_token : null;
  return { kind: 'read', ...served({ ...found, redeem_token }, found) };
}

export function refused(action: Action, error: unknown, found?: Found): Outcome {
  const detail = detailOf(error);
  return detail.code === 'CARD_FULL'
    ? { kind: 'full', added: 0, earned: [], ...served(detail, found) }
    : { kind: 'refused', action, error, ...served(detail, found) };
}

/** A little less than the life of a redeem or look-up token. */
const WHILE_TOKEN_LASTS_MS = 110_000;
/** Most who hold a reward only want their stamp, and the panel hides the camera's picture from the next. */
const PASSING_OFFER_MS = 15_000;

/** Nothing for a request that is still under way. */
export function shownForMs({ kind, offer, found }: Outcome): number | undefined {
  switch (kind) {
    case 'sending':
    case 'retrying':
      return undefined;
    case 'full':
      return WHILE_TOKEN_LASTS_MS;
    case 'read':
      return (offer ?? found) ? WHILE_TOKEN_LASTS_MS : 6000;
    case 'stamped':
    case 'notACard':
      return offer ? PASSING_OFFER_MS : 3500;
    default:
      return offer ? PASSING_OFFER_MS : 6000;
  }
}
