// The signatures come from the reference library of Standard Webhooks.

import { randomBytes } from 'node:crypto';
import { Webhook } from 'standardwebhooks';
import { expect, test } from 'vitest';
import { verifyWebhook, WebhookError } from '../src/index.js';

const newSecret = () => `whsec_${randomBytes(32).toString('base64')}`;
const SECRET = newSecret();
const EVENT = { type: 'member.erased', timestamp: '2030-01-15T08:00:00.000Z', data: { member_id: 'Zoë' } };
const BODY = JSON.stringify(EVENT);

function signed({ secret = SECRET, minutesAgo = 0 } = {}) {
  const seconds = Math.floor(Date.now() / 1000) - minutesAgo * 60;
  return {
    'webhook-id': 'event-1',
    'webhook-timestamp': String(seconds),
    'webhook-signature': new Webhook(secret).sign('event-1', new Date(seconds * 1000), BODY),
  };
}

test('a signed event is returned, however the server hands over the request', async () => {
  const headers = signed({ minutesAgo: 2 });
  const shouted = Object.fromEntries(
    Object.entries(headers).map(([name, value]) => [name.toUpperCase(), [value]]),
  );
  const among = { ...headers, 'webhook-signature': `v1a,AAAA v1,%% v1,AAAA ${headers['webhook-signature']}` };
  for (const given of [headers, new Headers(headers), shouted, among]) {
    for (const body of [BODY, Buffer.from(BODY)])
      expect(await verifyWebhook(SECRET, body, given)).toEqual({ ...EVENT, id: 'event-1' });
  }
});

const good = signed();

test.each([
  ['another body', `${BODY} `, good],
  ['another id', BODY, { ...good, 'webhook-id': 'event-2' }],
  ['another time', BODY, { ...good, 'webhook-timestamp': String(Number(good['webhook-timestamp']) + 1) }],
  ['another secret', BODY, signed({ secret: newSecret() })],
  ['an old request', BODY, signed({ minutesAgo: 6 })],
  ['a request from the future', BODY, signed({ minutesAgo: -10 })],
  ['a time that is no number', BODY, { ...good, 'webhook-timestamp': 'now' }],
  ['an empty signature', BODY, { ...good, 'webhook-signature': 'v1,' }],
  ['another version', BODY, { ...good, 'webhook-signature': good['webhook-signature'].replace('v1', 'v2') }],
  ['no headers', BODY, {}],
])('%s is refused, as the reference library refuses it', async (_, body, headers) => {
  await expect(verifyWebhook(SECRET, body, headers)).rejects.toThrow(WebhookError);
  expect(() => new Webhook(SECRET).verify(body, headers)).toThrow();
});

test('a mistake in the receiver is told apart from a forgery', async () => {
  await expect(verifyWebhook('', BODY, good)).rejects.toThrow(TypeError);
  await expect(verifyWebhook(SECRET, EVENT as never, good)).rejects.toThrow(/before it is parsed/);
});
