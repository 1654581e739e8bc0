// Turns a vendor's colours into the CSS variables the pages use. Backgrounds keep the vendor's colour;
// whatever is written on them gives way until it can be read.

import type { Branding } from '../api/types.ts';
import { BLACK, contrast, legible, mix, opposite, shift, TEXT_CONTRAST, WHITE } from './color.ts';

export type Colors = Pick<Branding, Extract<keyof Branding, `${string}_color`> | 'card_style'>;

const GRADIENT_STOPS = Array.from({ length: 20 }, (_, index) => (index + 1) / 20);

export function themeOf(colors: Colors) {
  const page = pageTheme(colors);
  return { ...page, ...cardTheme(colors, page['--surface'], page['--brand-text']) };
}

function pageTheme({ background_color: page, primary_color: primary }: Colors) {
  const extreme = opposite(page);
  const isLight = extreme === BLACK;
  // Panels are lighter than the page, if text allows.
  const surface = isLight ? mix(page, WHITE, 0.85) : shift(mix(page, WHITE, 0.08), page, readsOn(WHITE));
  const text = (color: string, ratio = TEXT_CONTRAST) =>
    shift(color, extreme, (candidate) =>
      [page, surface].every((behind) => contrast(candidate, behind) >= ratio),
    );
  const button = text(primary, 1.6);
  return {
    '--page': page,
    '--surface': surface,
    '--ink': text(mix(extreme, primary, 0.12), 10),
    '--muted': text(mix(extreme, page, 0.42)),
    '--line': mix(surface, extreme, 0.12),
    '--field-line': text(mix(surface, extreme, 0.3), 3),
    '--brand': button,
    '--on-brand': opposite(button),
    '--brand-text': text(primary),
    '--danger': text('#c62828'),
  };
}

function cardTheme(colors: Colors, surface: string, brandText: string) {
  const isOutline = colors.card_style === 'OUTLINE';
  const start = isOutline ? surface : colors.primary_color;
  const wished = colors.card_text_color;
  const ink = readsOn(wished)(start) ? wished : isOutline ? brandText : opposite(start);
  // A gradient can dip in the middle, so its whole length is checked.
  const end =
    colors.card_style === 'GRADIENT'
      ? shift(colors.secondary_color, start, (candidate) =>
          GRADIENT_STOPS.every((share) => readsOn(ink)(mix(start, candidate, share))),
        )
      : start;
  const stamp = legible(colors.accent_color, start, 1.8);
  return {
    '--card-start': start,
    '--card-end': end,
    '--card-ink': ink,
    '--card-edge': colors.secondary_color,
    '--stamp': stamp,
    '--on-stamp': legible(start, stamp),
  };
}

function readsOn(ink: string) {
  return (background: string) => contrast(ink, background) >= TEXT_CONTRAST;
}
