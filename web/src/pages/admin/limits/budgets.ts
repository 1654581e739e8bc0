// What the console's pages work out about a shop's budgets and channels.

import type { Schemas } from '../../../api/types.ts';
import { locale } from '../../../i18n/language.ts';
import type { Settings } from '../shop.ts';

export const KINDS = ['phone_messages', 'emails'] as const;

export type Kind = (typeof KINDS)[number];

/** Whether customers are offered this channel: the shop has chosen it, and the installation can send it. */
export function offers({ sign_in, available_channels }: Settings, channel: Schemas['Channel']): boolean {
  return sign_in.channels.includes(channel) && available_channels.includes(channel);
}

/** The time of day, on the shop's clock, at which the counts start again. */
export function resetTime({ resets_at }: Schemas['MessagesToday'], timeZone: string): string {
  return new Date(resets_at).toLocaleTimeString(locale(), { timeStyle: 'short', timeZone });
}
