import { describe, expect, test } from 'vitest';
import { contrast, mix } from './color.ts';
import { type Colors, themeOf } from './theme.ts';

const LEVELS = ['00', '77', 'b0', 'ff'];
const PALETTE = LEVELS.flatMap((red) =>
  LEVELS.flatMap((green) => LEVELS.map((blue) => `#${red}${green}${blue}`)),
);

/** Every pair of primary and background, with the other colours cycling through the palette. */
function* brands(card_style: Colors['card_style']): Generator<Colors> {
  let turn = 0;
  const next = (stride: number) =>
    PALETTE[(turn * stride + Math.floor(turn / PALETTE.length)) % PALETTE.length] ?? '';
  for (const primary_color of PALETTE) {
    for (const background_color of PALETTE) {
      turn++;
      const rest = { secondary_color: next(7), accent_color: next(11), card_text_color: next(13) };
      yield { card_style, primary_color, background_color, ...rest };
    }
  }
}

test('contrast matches the figures WCAG gives', () => {
  expect(contrast('#000000', '#ffffff')).toBeCloseTo(21);
  expect(contrast('#ffffff', '#767676')).toBeCloseTo(4.54, 2);
});

describe.each(['SOLID', 'GRADIENT', 'OUTLINE'] as const)('a %s card', (style) => {
  test('is readable whatever the colours', { timeout: 120_000 }, () => {
    const unreadable = [...brands(style)].filter((colors) => {
      const theme = themeOf(colors);
      const pageText = [theme['--ink'], theme['--muted'], theme['--brand-text'], theme['--danger']];
      const ratios = [
        ...pageText.flatMap((text) => [contrast(text, theme['--page']), contrast(text, theme['--surface'])]),
        ...[0, 0.13, 0.42, 0.67, 1].map((share) =>
          contrast(theme['--card-ink'], mix(theme['--card-start'], theme['--card-end'], share)),
        ),
        contrast(theme['--on-brand'], theme['--brand']),
        contrast(theme['--on-stamp'], theme['--stamp']),
      ];
      return Math.min(...ratios) < 4.5;
    });
    expect(unreadable.slice(0, 3)).toEqual([]);
  });
});

test('colours that already read well are left as the vendor chose them', () => {
  const theme = themeOf({
    card_style: 'GRADIENT',
    primary_color: '#0b4f9e',
    secondary_color: '#062a55',
    accent_color: '#ffc933',
    background_color: '#f2f6fb',
    card_text_color: '#fffbea',
  });
  expect(theme).toMatchObject({
    '--page': '#f2f6fb',
    '--brand': '#0b4f9e',
    '--card-start': '#0b4f9e',
    '--card-end': '#062a55',
    '--card-ink': '#fffbea',
    '--stamp': '#ffc933',
  });
});
