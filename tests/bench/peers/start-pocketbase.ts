import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';

import { Mailbox } from '../mocks/mailbox.ts';
import { smtpSink } from '../mocks/smtp.ts';
import { Child } from '../support/child.ts';
import { LOOPBACK, listen, ok, overHttp } from '../support/http.ts';
import { POCKETBASE, scratchFolder } from '../support/paths.ts';

const SUPERUSER = 'admin@example.com';
const USERS = 'collections/users';

/** PocketBase does not say which port it got when given 0. */
async function freePort(): Promise<number> {
  const server = createServer();
  const port = await listen(server);
  await once(server.close(), 'close');
  return port;
}

export async function startPocketBase() {
  const [mailbox, password, port] = [new Mailbox(), randomUUID(), await freePort()];
  const folder = ['--dir', join(scratchFolder('pocketbase'), 'data'), '--automigrate=false', '--dev=false'];
  execFileSync(POCKETBASE, ['superuser', 'upsert', SUPERUSER, password, ...folder]);
  const child = await Child.start([POCKETBASE, 'serve', '--http', `${LOOPBACK}:${port}`, ...folder], {});
  await child.printed(/(Server started)/);

  const transport = overHttp(port);
  const call = <Body>(method: string, path: string, json?: unknown, authorization?: string) =>
    ok<Body>(transport, {
      method,
      path: `/api/${path}`,
      json,
      headers: authorization ? { authorization } : {},
    });
  const login = { identity: SUPERUSER, password };
  const { token } = await call<{ token: string }>(
    'POST',
    'collections/_superusers/auth-with-password',
    login,
  );

  const smtp = { enabled: true, host: LOOPBACK, port: await smtpSink(mailbox) };
  await call('PATCH', 'settings', { smtp, rateLimits: { enabled: false } }, token);
  const { fields } = await call<{ fields: { name: string }[] }>('GET', USERS, undefined, token);
  const users = {
    otp: {
      enabled: true,
      length: 6,
      emailTemplate: { subject: 'Your code', body: '<p>Your code is: {OTP}</p>' },
    },
    authAlert: { enabled: false },
    // Every account needs a password. The cheapest hash shortens the set-up.
    fields: fields.map((field) => (field.name === 'password' ? { ...field, cost: 4 } : field)),
  };
  await call('PATCH', USERS, users, token);

  /** A code signs in to an existing account only. */
  const register = (email: string) =>
    call('POST', `${USERS}/records`, { email, password, passwordConfirm: password, verified: true }, token);

  const signIn = async (email: string): Promise<void> => {
    const { otpId } = await call<{ otpId: string }>('POST', `${USERS}/request-otp`, { email });
    const proof = { otpId, password: await mailbox.take(email) };
    const reply = await call<{ token?: string; record: { email: string } }>(
      'POST',
      `${USERS}/auth-with-otp`,
      proof,
    );
    assert(reply.token && reply.record.email === email, 'PocketBase gave no session.');
  };
  return { child, register, signIn };
}
