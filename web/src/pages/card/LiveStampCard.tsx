import { useRef } from 'preact/hooks';
import type { Branding, Card } from '../../api/types.ts';
import { StampCard } from '../../brand/StampCard.tsx';
import { useText } from '../../i18n/text.ts';
import type { CardView } from './last-card.ts';
import { cardText } from './text/index.ts';

interface Props {
  branding: Branding;
  card: Card;
  view: CardView;
  /** Said in place of how many stamps are to go. */
  news?: string;
}

export function LiveStampCard({ branding, card, view: { history, rewards }, news }: Props) {
  const t = useText(cardText);
  const settled = useSettledStamps(card, rewards.length);
  const count = card.stamps_required - card.stamps_count;
  const justRedeemed = card.stamps_count === 0 && history[0]?.type === 'REDEEM';
  const caption = justRedeemed
    ? t('newCard')
    : count > 0
      ? (news ?? t('stampsToGo', { count }))
      : t('rewardReady');
  return <StampCard key={card.card_id} branding={branding} card={card} caption={caption} settled={settled} />;
}

/**
 * How many of the stamps did not arrive while the page was open. Those on the card that follows a banked one
 * did. Those on a card that an undo brought back did not.
 */
function useSettledStamps({ card_id: id, stamps_count: count }: Card, held: number): number {
  const seen = useRef({ id, held, settled: count });
  const before = seen.current;
  const settled = id === before.id ? Math.min(before.settled, count) : held > before.held ? 0 : count;
  seen.current = { id, held, settled };
  return settled;
}
