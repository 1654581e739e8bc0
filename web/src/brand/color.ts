// Colour arithmetic on `#rrggbb`, with contrast as WCAG 2 defines it.

export const BLACK = '#000000';
export const WHITE = '#ffffff';

/** A little above WCAG's 4.5 for body text; black or white reaches it on every colour. */
export const TEXT_CONTRAST = 4.55;

function channels(color: string): number[] {
  return [1, 3, 5].map((start) => parseInt(color.slice(start, start + 2), 16));
}

function luminance(color: string): number {
  const [red = 0, green = 0, blue = 0] = channels(color)
    .map((channel) => channel / 255)
    .map((value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

export function contrast(first: string, second: string): number {
  const ratio = (luminance(first) + 0.05) / (luminance(second) + 0.05);
  return Math.max(ratio, 1 / ratio);
}

/** `from`, moved `share` (0 to 1) of the way to `to`. */
export function mix(from: string, to: string, share: number): string {
  const target = channels(to);
  const mixed = channels(from).map((channel, index) => channel + ((target[index] ?? 0) - channel) * share);
  return `#${mixed.map((channel) => Math.round(channel).toString(16).padStart(2, '0')).join('')}`;
}

/** Black or white, whichever stands out more from `color`. */
export function opposite(color: string): string {
  return contrast(color, WHITE) >= contrast(color, BLACK) ? WHITE : BLACK;
}

/** The first colour on the way from `color` to `target` that passes `test`. */
export function shift(color: string, target: string, test: (candidate: string) => boolean): string {
  for (let step = 0; step < 20; step++) {
    const candidate = mix(color, target, step / 20);
    if (test(candidate)) return candidate;
  }
  return target;
}

/** `color`, darkened or lightened no more than it takes to stand out from `background`. */
export function legible(color: string, background: string, ratio = TEXT_CONTRAST): string {
  return shift(color, opposite(background), (candidate) => contrast(candidate, background) >= ratio);
}
