// What a vendor's sign-in policy means for the pages.

import type { Schemas, Vendor } from '../../api/types.ts';
import type { Contact } from './contact.ts';
import type { Channel } from './sent-code.ts';

type Way = Contact['by'];

export function wayOf(channel: Channel): Way {
  return channel === 'email' ? 'email' : 'phone';
}

/** The kinds of address that the vendor sends codes to, the preferred first. */
export function waysOf({ sign_in }: Vendor): Way[] {
  return [...new Set(sign_in.channels.map(wayOf))];
}

/** The way that the form opens at: the one that an invitation was sent by, or else the preferred. */
export function firstWay(vendor: Vendor): Way {
  const [ways, invitedBy] = [waysOf(vendor), new URLSearchParams(location.search).get('by')];
  return ways.find((way) => way === invitedBy) ?? ways[0] ?? 'phone';
}

export function isInviteOnly({ sign_in }: Vendor): boolean {
  return sign_in.sign_up === 'invite_only';
}

/** A link costs nothing in an email. It lengthens a text, and WhatsApp has no room for one. */
export function methodFor({ sign_in: { methods } }: Vendor, by: Way): Schemas['Method'] {
  const suitsLink = by === 'email' || methods[0] === 'link';
  return methods.includes('link') && suitsLink ? 'link' : 'code';
}

/** The channel that the server will try first. */
export function channelFor(vendor: Vendor, by: Way): Channel | undefined {
  if (by === 'phone' && methodFor(vendor, by) === 'link') return 'sms';
  return vendor.sign_in.channels.find((channel) => wayOf(channel) === by);
}
