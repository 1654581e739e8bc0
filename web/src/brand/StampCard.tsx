import type { Branding, Card } from '../api/types.ts';
import { commonText } from '../i18n/common/index.ts';
import { useText } from '../i18n/text.ts';
import { Icon } from '../ui/Icon.tsx';
import { BrandImage } from './BrandImage.tsx';
import { brandText } from './text/index.ts';
import './stamp-card.css';

interface Props {
  branding: Pick<Branding, 'card_style' | 'card_title' | 'card_bg_url'>;
  card: Pick<Card, 'stamps_count' | 'stamps_required' | 'reward_title' | 'milestone'>;
  /** The line under the grid. */
  caption: string;
  /** Stamps beyond this many have just arrived, and land with an animation. */
  settled?: number;
}

export function StampCard({ branding, card, caption, settled = Infinity }: Props) {
  const t = useText(commonText);
  const brand = useText(brandText);
  const { stamps_count: count, stamps_required: total, milestone } = card;
  const rows = total <= 6 ? 1 : total <= 14 ? 2 : 3;
  return (
    <section class="stamp-card" data-style={branding.card_style}>
      <div class="stamp-card-top">
        <div>
          <p class="eyebrow">{branding.card_title ?? t('cardTitle')}</p>
          <h2>{card.reward_title}</h2>
        </div>
        <p class="stamp-count" aria-hidden="true">
          <strong>{count}</strong>/{total}
        </p>
      </div>
      <div
        class="stamps"
        role="img"
        aria-label={t('stampCount', { count, total })}
        style={{ '--columns': Math.ceil(total / rows) }}
      >
        <BrandImage class="stamps-backdrop" src={branding.card_bg_url} />
        {Array.from({ length: total }, (_, index) => (
          <span
            key={index}
            class={index < count ? `stamp earned${index < settled ? '' : ' fresh'}` : 'stamp'}
          >
            {index + 1 === total || index + 1 === milestone?.stamps ? (
              <Icon name="gift" />
            ) : index < count ? (
              <Icon name="check" />
            ) : (
              index + 1
            )}
          </span>
        ))}
      </div>
      {milestone && (
        <p class="stamp-milestone">
          <Icon name="gift" />
          {brand('milestone', { count: milestone.stamps, reward: milestone.reward_title })}
        </p>
      )}
      <p class="stamp-caption" role="status">
        {caption}
      </p>
    </section>
  );
}
