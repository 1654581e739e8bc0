// Answers that a real server is not easily made to give. tests/browser/own-pages.spec.ts runs the rest against one.

import { expect, test } from 'vitest';
import { Client } from '../src/index.js';

const answering = (answer: () => Promise<Response>) =>
  new Client({ url: 'https://cards.example.com/', vendor: 'bakery', fetch: answer });

test.each([
  ['no answer', 0, () => Promise.reject(new TypeError('fetch failed'))],
  [
    'the gateway’s own refusal',
    429,
    () => Promise.resolve(Response.json({ message: 'Slow' }, { status: 429 })),
  ],
  ['a proxy’s login page', 401, () => Promise.resolve(new Response('<html>', { status: 401 }))],
  ['another site’s page', 200, () => Promise.resolve(new Response('<html>'))],
])('%s is a failure, and neither a session nor a sign-out', async (_, status, answer) => {
  await expect(answering(answer).checkSession('a.b.c')).rejects.toMatchObject({
    code: 'UNREACHABLE',
    status,
  });
});

test('a sign-in that opens only the card is not handed to the app', async () => {
  const client = answering(() => Promise.resolve(Response.json({ member_token: 'a.b.c', card_only: true })));
  await expect(client.verifyCode({ otp_id: '1', otp_code: '123456' })).rejects.toMatchObject({
    reason: 'second_proof_required',
  });
});
