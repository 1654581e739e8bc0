import type { Vendor } from '../../api/types.ts';
import { BrandLogo } from '../../brand/BrandHeader.tsx';
import { themeOf } from '../../brand/theme.ts';
import { commonText } from '../../i18n/common/index.ts';
import { useText } from '../../i18n/text.ts';
import { remembered, vendorsWith } from '../../lib/storage.ts';
import { type CardView, LAST_CARD } from '../card/last-card.ts';
import { ownerText } from './text/index.ts';
import './your-cards.css';

/** As each was last seen here. No request is made, so no server learns which shops one person visits. */
function cardsHeld() {
  const cards = vendorsWith(LAST_CARD).flatMap((slug) => {
    const vendor = remembered<Vendor>('vendor', 'device', slug).read();
    const card = remembered<CardView>(LAST_CARD, 'device', slug).read()?.card;
    return vendor && card ? [{ vendor, card }] : [];
  });
  return cards.sort((first, second) => first.vendor.trading_name.localeCompare(second.vendor.trading_name));
}

export function YourCards() {
  const t = useText(ownerText);
  const common = useText(commonText);
  const cards = cardsHeld();
  if (cards.length === 0) return null;
  return (
    <nav class="your-cards" aria-labelledby="your-cards">
      <h2 id="your-cards">{t('yourCards')}</h2>
      {cards.map(({ vendor: { vendor_slug, trading_name, branding }, card }) => (
        <a key={vendor_slug} class="panel" href={`/v/${vendor_slug}/card`}>
          <span style={themeOf(branding)}>
            <BrandLogo name={trading_name} branding={branding} />
          </span>
          <span>
            <strong>
              <bdi>{trading_name}</bdi>
            </strong>
            <span class="muted small">
              {common('stampCount', { count: card.stamps_count, total: card.stamps_required })} ·{' '}
              <bdi>{card.reward_title}</bdi>
            </span>
          </span>
        </a>
      ))}
    </nav>
  );
}
