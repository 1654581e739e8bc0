import { correction, generate } from 'lean-qr';
import { toSvgPath } from 'lean-qr/extras/svg';
import { BrandLogo } from '../../../brand/BrandHeader.tsx';
import { BrandImage } from '../../../brand/BrandImage.tsx';
import { themeOf } from '../../../brand/theme.ts';
import type { Language } from '../../../i18n/language.ts';
import { translator, useText } from '../../../i18n/text.ts';
import { Icon } from '../../../ui/Icon.tsx';
import type { Settings } from '../shop.ts';
import { adminText } from '../text/index.ts';
import './poster.css';

const QUIET_ZONE = 4;

interface Props {
  settings: Settings;
  /** The customers', which need not be the console's. */
  language: Language;
  branch: string;
  /** Printed, for those who would rather type. */
  home: string;
  /** In the QR code. */
  address: string;
}

export function Poster({
  settings: { business, branding, program },
  language,
  branch,
  home,
  address,
}: Props) {
  const label = useText(adminText)('poster');
  const t = translator(adminText, language);
  const name = business.trading_name;
  const code = generate(address, { minCorrectionLevel: correction.M });
  const side = code.size + 2 * QUIET_ZONE;
  const headline = program?.reward_title ?? t('posterJoin');
  // Paper is white, and the band is filled whatever the card's style.
  const theme = themeOf({ ...branding, background_color: '#ffffff', card_style: 'GRADIENT' });

  return (
    <article class="poster" aria-label={label} style={theme}>
      <div class="poster-sheet" lang={language}>
        <div class="poster-brand" style={{ '--letters': name.length }}>
          <BrandLogo name={name} branding={branding} />
          <BrandImage class="brand-wordmark" src={branding.wordmark_url} alt={name}>
            <bdi>{name}</bdi>
          </BrandImage>
        </div>
        <div class="poster-offer" style={{ '--letters': headline.length }}>
          {program && <p>{t('posterCollect', { count: program.stamps_required })}</p>}
          <h2>{headline}</h2>
          {program && (
            <div class="poster-stamps" aria-hidden="true" style={{ '--count': program.stamps_required }}>
              {Array.from({ length: program.stamps_required }, (_, index) => (
                <span key={index}>
                  <Icon name={index === program.stamps_required - 1 ? 'gift' : 'check'} />
                </span>
              ))}
            </div>
          )}
        </div>
        <svg
          class="poster-code"
          role="img"
          aria-label={t('posterScan')}
          viewBox={`${-QUIET_ZONE} ${-QUIET_ZONE} ${side} ${side}`}
          shape-rendering="crispEdges"
        >
          <path d={toSvgPath(code)} />
        </svg>
        <div class="poster-foot">
          <strong>{t('posterScan')}</strong>
          <p>{t('posterNoApp')}</p>
          <small>
            <bdi>{branch}</bdi> · {home.replace(/^https?:\/\//, '')}
          </small>
        </div>
      </div>
    </article>
  );
}
