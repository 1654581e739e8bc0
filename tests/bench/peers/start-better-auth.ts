import assert from 'node:assert/strict';
import { join } from 'node:path';

import { ses } from '../mocks/aws.ts';
import { Mailbox } from '../mocks/mailbox.ts';
import { Child } from '../support/child.ts';
import { ok, overHttp, serve } from '../support/http.ts';
import { PEERS } from '../support/paths.ts';

export async function startBetterAuth() {
  const mailbox = new Mailbox();
  const child = await Child.start([process.execPath, join(PEERS, 'build/better-auth.mjs')], {
    NODE_ENV: 'production',
    BETTER_AUTH_TELEMETRY: '0',
    SES_URL: (await serve(ses(mailbox))).origin,
  });
  const transport = overHttp(Number(await child.printed(/Listening on http:\S+:(\d+)\n/)));
  const post = <Body>(path: string, json: unknown) =>
    ok<Body>(transport, { method: 'POST', path: `/api/auth/${path}`, json });

  /** The first sign-in makes the account. */
  const signIn = async (email: string): Promise<void> => {
    await post('email-otp/send-verification-otp', { email, type: 'sign-in' });
    const otp = await mailbox.take(email);
    const reply = await post<{ token?: string; user: { email: string } }>('sign-in/email-otp', {
      email,
      otp,
    });
    assert(reply.token && reply.user.email === email, 'Better Auth gave no session.');
  };
  return { child, signIn };
}
