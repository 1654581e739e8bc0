import assert from 'node:assert/strict';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

import type { Options } from '../options.ts';
import { Console } from '../regulars/console.ts';
import { memberFile } from '../regulars/import.ts';
import { Server } from '../regulars/server.ts';
import { STAMPS_ON_A_CARD, vendor } from '../regulars/settings.ts';
import { API } from '../regulars/shop.ts';
import { LOOPBACK, listen, ok } from '../support/http.ts';
import { median, range, several } from '../support/numbers.ts';
import { newEmail, newNetwork } from '../support/people.ts';
import { heading, ms, paragraph, progress, table, verdict, whole } from '../support/report.ts';

const ENDPOINTS = 5;
const CODES = 40;
const PAUSE_MS = 250;
const TARGET_MS = 1000;
const LONGEST_PREVIEW_SECONDS = 3600;
const PATIENT = 'patient@example.com';

interface Import {
  state: string;
  preview: number;
  rows_done: number;
}

/** Only its members get a code. So as not to say who they are, it replies first and the worker sends. */
function neighbour() {
  const usual = vendor(STAMPS_ON_A_CARD);
  return {
    ...usual,
    slug: 'neighbour',
    owner: { name: 'Owner', email: 'owner@neighbour.example' },
    sign_in: { ...usual.sign_in, preset: 'client-area' },
    members: [{ name: 'Patient', email: PATIENT }],
  };
}

/** Milliseconds from each request until the provider has the message. */
function timeCodes({ shop, mailbox }: Server): Promise<number[]> {
  return several(CODES, 1, async () => {
    await sleep(PAUSE_MS);
    const [path, began] = [`${API}/vendors/neighbour/members/otp/request`, performance.now()];
    await ok(shop.transport, { method: 'POST', path, from: newNetwork(), json: { email: PATIENT } });
    await mailbox.take(PATIENT);
    return performance.now() - began;
  });
}

async function previewed(console: Console, path: string): Promise<Import> {
  await console.call('POST', `${path}/preview`, {});
  for (let seconds = 0; seconds < LONGEST_PREVIEW_SECONDS; seconds++) {
    const found = await console.call<Import>('GET', path);
    if (found.state === 'READY') return found;
    assert.notEqual(found.state, 'UNUSABLE');
    await sleep(1000);
  }
  throw new Error('The preview does not end.');
}

export async function queues({ deliveries, 'import-rows': rows }: Options): Promise<void> {
  const settings = { WEBHOOKS_ALLOW_LOOPBACK: 'true' };
  const server = await Server.start({ otherVendors: [neighbour()], settings });
  const console = await Console.open(server.shop);
  const idle = await timeCodes(server);

  progress(`previewing ${whole(rows)} rows`);
  const path = await console.upload(memberFile(rows));
  const { preview } = await previewed(console, path);

  let attempts = 0;
  const silent = await listen(createServer(() => attempts++));
  for (const number of range(ENDPOINTS)) {
    const url = `http://${LOOPBACK}:${silent}/${number}`;
    await console.call('POST', 'webhooks', { url, events: ['member.joined'] });
  }
  const joins = Math.ceil(deliveries / ENDPOINTS);
  await several(joins, 4, () => server.shop.signIn(newEmail()));
  await console.call('POST', `${path}/start`, { preview });

  const busy = await timeCodes(server);
  const { state, rows_done } = await console.call<Import>('GET', path);
  assert(
    state === 'IMPORTING' && rows_done > 0,
    `The import was not under way: ${state}, ${rows_done} rows.`,
  );
  assert(attempts > 0, 'No delivery was tried.');

  heading('A code beside a busy vendor');
  paragraph(
    `One vendor had ${whole(joins * ENDPOINTS)} deliveries to endpoints that never answer, of which ${attempts} had been tried,`,
    `and had imported ${whole(rows_done)} of ${whole(rows)} rows by the end.`,
    `Another vendor's ${CODES} codes are timed from the request to the provider.`,
  );
  const row = (name: string, times: number[]) => {
    const slowest = Math.max(...times);
    return [
      name,
      ms(median(times)),
      ms(slowest),
      `under ${whole(TARGET_MS)} ms`,
      verdict(slowest < TARGET_MS),
    ];
  };
  table(
    ['The other vendor is', 'Median', 'Slowest', 'Target', 'Result'],
    [row('Idle', idle), row('Busy', busy)],
  );
}
