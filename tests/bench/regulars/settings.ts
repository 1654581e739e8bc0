import { randomBytes } from 'node:crypto';

const secret = () => randomBytes(32).toString('base64url');

export const SLUG = 'bench';
export const OWNER = 'owner@bench.example';
export const STAMPS_ON_A_CARD = 30;
const BUDGET = 1_000_000;

export const SECRETS = {
  JWT_SECRET: secret(),
  TOKEN_SIGNING_SECRET: secret(),
  OTP_PEPPER: secret(),
  PIN_PEPPER: secret(),
};
export const ORIGIN_SECRET = secret();

/** A service without a mock is at a closed port. */
export const NO_AWS = {
  AWS_EC2_METADATA_DISABLED: 'true',
  AWS_ACCESS_KEY_ID: 'local',
  AWS_SECRET_ACCESS_KEY: 'local',
  AWS_REGION: 'us-east-1',
  AWS_ENDPOINT_URL: 'http://127.0.0.1:1',
};

/** What the operator sets, for the server and the functions alike. */
export const SETTINGS = {
  ...NO_AWS,
  PUBLIC_URL: 'https://cards.example.com',
  EMAIL_FROM: 'codes@cards.example.com',
  COOLDOWN_MINUTES_DEFAULT: '0',
  DAILY_EMAIL_BUDGET: String(BUDGET),
  DAILY_PHONE_MESSAGE_BUDGET: String(BUDGET),
};

const budgets = { emails: BUDGET, phone_messages: BUDGET };

/** Every limit is still counted. Some are raised, within what the consoles accept. */
export const vendor = (stampsOnACard: number) => ({
  slug: SLUG,
  legal_name: 'Bench Cafe LLC',
  trading_name: 'Bench Cafe',
  country: 'US',
  time_zone: 'America/New_York',
  status: 'ACTIVE',
  branch: 'High Street',
  owner: { name: 'Owner', email: OWNER },
  program: {
    stamps_required: stampsOnACard,
    reward_title: 'A free coffee',
    reward_description: 'Any size.',
    terms_text: 'One stamp for each visit.',
  },
  counter: {
    stamps_per_card_per_day: 1000,
    stamps_per_staff_per_hour: 100_000,
    redemptions_per_staff_per_hour: 100_000,
  },
  sign_in: {
    preset: 'loyalty',
    channels: ['sms', 'email'],
    sends_per_recipient: [
      { count: 100, minutes: 60 },
      { count: 100, minutes: 1440 },
    ],
    messages_per_prefix_per_day: 10_000,
    budgets,
  },
  ceilings: { budgets, countries: 'all' },
});
