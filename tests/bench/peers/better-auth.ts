// Better Auth's email codes on SQLite, in the current folder. It posts each code to the SES mock,
// unsigned and without a template, which is the least that sending can cost.

import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';

import { betterAuth } from 'better-auth';
import { getMigrations } from 'better-auth/db/migration';
import { toNodeHandler } from 'better-auth/node';
import { emailOTP } from 'better-auth/plugins/email-otp';
import Database from 'better-sqlite3';

import type { SesEmail } from '../mocks/aws.ts';

function sendVerificationOTP({ email, otp }: { email: string; otp: string }): Promise<void> {
  const message: SesEmail = {
    Destination: { ToAddresses: [email] },
    Content: { Simple: { Body: { Text: { Data: `Your code is: ${otp}` } } } },
  };
  return new Promise((resolve, reject) => {
    request(process.env.SES_URL ?? '', { method: 'POST' }, (reply) => reply.on('end', resolve).resume())
      .on('error', reject)
      .end(JSON.stringify(message));
  });
}

const server = createServer().listen(0, '127.0.0.1');
await once(server, 'listening');
const baseURL = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

const database = new Database('auth.db');
database.pragma('journal_mode = WAL');
const options = {
  baseURL,
  database,
  secret: randomBytes(32).toString('hex'),
  rateLimit: { enabled: false },
  telemetry: { enabled: false },
  plugins: [emailOTP({ sendVerificationOTP })],
};
await (await getMigrations(options)).runMigrations();
server.on('request', toNodeHandler(betterAuth(options)));
console.log(`Listening on ${baseURL}`);
