// The API's own names and shapes. `test/types.ts` holds them to the OpenAPI document.

export type Channel = 'whatsapp' | 'sms' | 'email';

/** A phone number may be typed nationally, in `country` or else the vendor's. */
export type Recipient = { email: string } | { phone_e164: string; country?: string };

export type CodeRequest = Recipient & {
  /** A page on one of the vendor's `allowed_origins`. Giving one asks for a link as well as a code. */
  link_url?: string;
  method?: 'code' | 'link';
  channel?: Channel;
  /** Saved once the person has signed in. */
  name?: string;
  consent_marketing?: boolean;
  /** Any language tag, such as `navigator.language`. */
  language?: string;
  /** From this person's earlier sign-in. It gives them limits that strangers cannot use up. */
  device_token?: string;
};

export interface ResendRequest {
  otp_id: string;
  channel?: Channel;
  /** Another page for the link. The earlier links then stop working. */
  link_url?: string;
}

export interface CodeSent {
  otp_id: string;
  channel: Channel;
  masked_destination: string;
  expires_in_seconds: number;
  resend_after_seconds: number;
  change_channel_after_seconds: number;
  link_expires_in_seconds: number | null;
  /** Keep it with the browser that asked, and send it back when verifying. */
  link_binding: string | null;
}

export interface Member {
  member_id: string;
  name: string | null;
  email: string | null;
  email_verified: boolean;
  phone_e164: string | null;
  phone_verified: boolean;
  language: string | null;
  consent_marketing: boolean;
  joined_at: string;
}

export interface SignedIn {
  member_token: string;
  device_token: string;
  expires_at: string;
  member: Member;
}

export interface Session {
  vendor_id: string;
  vendor_slug: string;
  member: Member;
  session_id: string;
  signed_in_at: string;
  expires_at: string;
}

export type MemberReference = { member_id: string } | { external_id: string } | Recipient;

interface Reward {
  card_id: string;
  program_version: number;
  reward_id: string;
  kind: string;
}

/** Each event's `data`, beside `vendor_id` and `member_id`. */
export interface WebhookData {
  'member.joined': { branch_id: string | null };
  'member.signed_in': { method: 'code' | 'link' | 'password' | 'passkey'; card_only: boolean };
  'member.contact_changed': { phone_changed: boolean; email_changed: boolean };
  'member.consent_changed': { channel: Channel; granted: boolean };
  'member.merged': { other_member_id: string };
  'member.erased': object;
  'card.stamped': {
    sequence: number;
    card_id: string;
    stamps: number;
    stamps_count: number;
    stamps_required: number;
    branch_id: string | null;
    identified_by: string;
  };
  'reward.earned': Reward;
  'reward.redeemed': Reward & { sequence: number; branch_id: string | null };
  'entry.undone': { sequence: number };
  'document.opened': { doctype: string; doc_no: number };
}

export type WebhookEvent = {
  [Type in keyof WebhookData]: {
    /** The same each time that this event is sent. */
    id: string;
    type: Type;
    timestamp: string;
    data: WebhookData[Type] & { vendor_id: string; member_id: string };
  };
}[keyof WebhookData];
