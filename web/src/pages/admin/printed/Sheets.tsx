import { correction, generate, mode } from 'lean-qr';
import { toSvgPath } from 'lean-qr/extras/svg';
import type { Schemas } from '../../../api/types.ts';
import { BrandLogo } from '../../../brand/BrandHeader.tsx';
import { BrandImage } from '../../../brand/BrandImage.tsx';
import { themeOf } from '../../../brand/theme.ts';
import type { Language } from '../../../i18n/language.ts';
import { translator } from '../../../i18n/text.ts';
import { useShop } from '../shop.ts';
import { adminText } from '../text/index.ts';
import { printedText } from './text/index.ts';
import './sheets.css';

export const CARDS_ON_A_SHEET = 10;
const QUIET_ZONE = 4;

type Card = Schemas['BlankCard'];

/** `language` is the customers', which need not be the console's. */
export function Sheets({ cards, language }: { cards: Card[]; language: Language }) {
  const { branding } = useShop().settings;
  const sheets = Array.from({ length: Math.ceil(cards.length / CARDS_ON_A_SHEET) }, (_, index) =>
    cards.slice(index * CARDS_ON_A_SHEET, (index + 1) * CARDS_ON_A_SHEET),
  );
  return (
    <div class="sheets" lang={language} style={themeOf({ ...branding, background_color: '#ffffff' })}>
      {sheets.map((sheet, index) => (
        <div key={index} class="sheet">
          {sheet.map((card) => (
            <PaperCard key={card.code} card={card} language={language} />
          ))}
        </div>
      ))}
    </div>
  );
}

function PaperCard({ card, language }: { card: Card; language: Language }) {
  const t = translator(printedText, language);
  const { settings, home } = useShop();
  const { business, branding, program } = settings;
  const name = business.trading_name;
  // A card gets creased in a wallet.
  const qr = generate(mode.alphaNumeric(card.qr_text), { minCorrectionLevel: correction.Q });
  const side = qr.size + 2 * QUIET_ZONE;
  return (
    <div class="paper-card">
      <div class="paper-brand" style={{ '--letters': name.length }}>
        <BrandLogo name={name} branding={branding} />
        <BrandImage class="brand-wordmark" src={branding.wordmark_url} alt={name}>
          <bdi>{name}</bdi>
        </BrandImage>
      </div>
      {program && (
        <p class="paper-offer" style={{ '--letters': program.reward_title.length }}>
          {translator(adminText, language)('posterCollect', { count: program.stamps_required })}
          <strong>
            <bdi>{program.reward_title}</bdi>
          </strong>
        </p>
      )}
      <svg
        class="paper-qr"
        role="img"
        aria-label={t('qr')}
        viewBox={`${-QUIET_ZONE} ${-QUIET_ZONE} ${side} ${side}`}
        shape-rendering="crispEdges"
      >
        <path d={toSvgPath(qr)} />
      </svg>
      <p class="paper-foot">
        {t('moveToPhone')}
        <span>{`${home.replace(/^https?:\/\//, '')}/printed`}</span>
        <code>{card.code}</code>
      </p>
    </div>
  );
}
