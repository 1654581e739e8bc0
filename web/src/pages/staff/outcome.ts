// What staff are told, worked out from the server's replies.

import { detailOf } from '../../api/client.ts';
import type { Card, Reply, Reward, Schemas } from '../../api/types.ts';
import type { LastAction } from './last-action.ts';
import { isOfflineCode } from './scan/card-code.ts';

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
    | { kind: 'sending' | 'retrying' | 'notACard' | 'read' | 'queued' | 'notKept' }
    | { kind: 'blank'; readings: string[] }
    | { kind: 'undone'; action: LastAction }
    | { kind: 'stamped' | 'full'; added: number; earned: Reward[] }
    | { kind: 'redeemed'; title: string; stillHeld: number }
    | { kind: 'refused'; action: Action; error: unknown; byOfflineCode: boolean }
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
  return { name: member?.name, card, found, offer: hasReward ? offer : undefined };
}

export function stamped(reply: Reply<'/api/v1/staff/stamp', 'post'>, found?: Found): Outcome {
  const kind = isFull(reply.card) ? 'full' : 'stamped';
  return { kind, added: reply.stamps_added, earned: reply.rewards_earned, ...served(reply, found) };
}

export function lookedUp(found: Found): Outcome {
  const redeem_token = found.may_redeem ? found.look_up_token : null;
  return { kind: 'read', ...served({ ...found, redeem_token }, found) };
}

export function refused(action: Action, error: unknown, found?: Found, readings: string[] = []): Outcome {
  const detail = detailOf(error);
  if (detail.reason === 'card_blank') return { kind: 'blank', readings };
  const who = served(detail, found);
  if (detail.code === 'CARD_FULL') return { kind: 'full', added: 0, earned: [], ...who };
  // A cooldown brings a token unless redeeming needs an admin. Other refusals offer nothing.
  const isOffered = detail.code === 'COOLDOWN_ACTIVE' || found?.may_redeem === false;
  const offer = isOffered ? who.offer : undefined;
  return { kind: 'refused', action, error, byOfflineCode: readings.some(isOfflineCode), ...who, offer };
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
    case 'blank':
      return WHILE_TOKEN_LASTS_MS;
    case 'read':
      return (offer ?? found) ? WHILE_TOKEN_LASTS_MS : 6000;
    case 'stamped':
    case 'queued':
    case 'notACard':
      return offer ? PASSING_OFFER_MS : 3500;
    default:
      return offer ? PASSING_OFFER_MS : 6000;
  }
}
