type Ok<T> = { responses: { 200: { headers: Record<string, unknown>; content: { 'application/json': T } } } };
type Slug = { parameters: { path: { slug: string } } };
type NoParams = { parameters: { header?: { 'Idempotency-Key'?: string } } };
type In<T> = { requestBody: { content: { 'application/json': T } } };
type N = string | null;
type Card = {
  card_id: string;
  status: string;
  stamps_count: number;
  stamps_required: number;
  reward_title: string;
};
type Program = {
  version: number;
  stamps_required: number;
  reward_title: string;
  reward_description: string;
  terms_text: string;
};
type Member = { member_id: string; name: N };
type Staff = {
  staff: { staff_id: string; name: string; role: string; branch_id: string };
  expires_at: string;
};
type Channel = 'whatsapp' | 'sms' | 'email';
export type ErrorDetail = {
  code: string;
  message: string;
  field?: string;
  reason?: string;
  attempts_left?: number;
  retry_after_seconds?: number;
  seconds_since_last_stamp?: number;
  card?: Card;
  member?: Member;
  redeem_token?: string;
};
export interface paths {
  '/api/v1/vendors/{slug}/public': {
    get: Slug &
      Ok<{
        vendor_slug: string;
        trading_name: string;
        status: string;
        country: string;
        time_zone: string;
        language: 'en' | 'es' | 'pt' | 'fr' | 'de' | 'it';
        branding: {
          logo_url: N;
          wordmark_url: N;
          card_bg_url: N;
          welcome_text: N;
          card_title: N;
          primary_color: string;
          secondary_color: string;
          accent_color: string;
          background_color: string;
          card_text_color: string;
          card_style: 'SOLID' | 'GRADIENT' | 'OUTLINE';
        };
        program: Program | null;
        sign_in: { channels: Channel[] };
      }>;
  };
  '/api/v1/vendors/{slug}/members/otp/request': {
    post: Slug &
      In<{
        phone_e164?: string;
        email?: string;
        name?: string;
        country?: string;
        language?: string;
        channel?: Channel;
        consent_marketing?: boolean;
      }> &
      Ok<{ otp_id: string; expires_in_seconds: number; channel: Channel; masked_destination: string }>;
  };
  '/api/v1/vendors/{slug}/members/otp/verify': {
    post: Slug & In<{ otp_id: string; otp_code: string; session?: 'cookie' }> & Ok<{ expires_at: string }>;
  };
  '/api/v1/me/card': {
    get: NoParams &
      Ok<{
        card: Card | null;
        program: Program | null;
        member: Member;
        rotating_token: { token: string; qr_text: string; expires_in_seconds: number } | null;
        history: { type: 'STAMP' | 'REDEEM'; at: string }[];
      }>;
  };
  '/api/v1/me': { get: NoParams & Ok<{ member: Member }> };
  '/api/v1/me/logout': { post: NoParams & Ok<object> };
  '/api/v1/vendors/{slug}/staff/login': { post: Slug & In<{ pin: string; session?: 'cookie' }> & Ok<Staff> };
  '/api/v1/staff/me': { get: NoParams & Ok<Staff> };
  '/api/v1/staff/logout': { post: NoParams & Ok<object> };
  '/api/v1/staff/stamp': {
    post: NoParams &
      In<{ member_rotating_token: string; device_fingerprint?: string }> &
      Ok<{ card: Card; member: Member; redeem_token: N; redeem_token_expires_in_seconds: number | null }>;
  };
  '/api/v1/staff/redeem': {
    post: NoParams &
      In<{ member_rotating_token: string; device_fingerprint?: string }> &
      Ok<{ redeemed_card: Card; new_card: Card | null; member: Member }>;
  };
}
