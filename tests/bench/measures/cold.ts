import assert from 'node:assert/strict';
import { join } from 'node:path';

import { type TrustStore, makeCertificates } from '../mocks/certificates.ts';
import { Instance } from '../mocks/runtime-api.ts';
import type { Options } from '../options.ts';
import { Console } from '../regulars/console.ts';
import { Cloud, FUNCTIONS, type FunctionName } from '../regulars/functions.ts';
import { Server } from '../regulars/server.ts';
import { NO_AWS, SLUG } from '../regulars/settings.ts';
import type { Shop } from '../regulars/shop.ts';
import { untilIdle } from '../support/idle.ts';
import { range } from '../support/numbers.ts';
import { PEERS, binary } from '../support/paths.ts';
import { newEmail, nextPhone } from '../support/people.ts';
import { type Measured, reportColdStarts } from './cold-report.ts';

/** Rounds that fill the page cache and warm the mocks. */
const UNTIMED_ROUNDS = 2;
const STAMPS_TO_REDEEM = 2;
const PEERS_ITEM = { TABLE_NAME: 'regulars-data', ITEM_PK: `SLUG#${SLUG}`, ITEM_SK: 'CLAIM' };

interface Program extends Measured {
  /** Readies a process that has not begun, and its first call. */
  prepare: () => Promise<{ instance: Instance; call: () => Promise<unknown> }>;
}

/** For each function, gets what its call needs from the warm server, and returns the call. */
type FirstCalls = Record<FunctionName, () => Promise<(cold: Shop) => Promise<unknown>>>;

async function firstCalls(server: Server): Promise<FirstCalls> {
  const warm = server.shop;
  const staff = await (await Console.open(warm)).hire('Stamper');
  const newMember = () => warm.signIn(newEmail());
  return {
    stamp: async () => {
      const scan = await warm.showCard(await newMember());
      return (cold) => cold.stamp(staff, scan);
    },
    redeem: async () => {
      const member = await newMember();
      for (let n = 0; n < STAMPS_TO_REDEEM; n++) await warm.stamp(staff, await warm.showCard(member));
      const scan = await warm.showCard(member);
      return (cold) => cold.redeem(staff, scan);
    },
    me: async () => {
      const member = await newMember();
      return (cold) => cold.showCard(member);
    },
    'verify-otp': async () => {
      const challenge = await warm.requestCode(newEmail());
      return (cold) => cold.verifyCode(challenge);
    },
    'request-otp': () => Promise.resolve((cold) => cold.requestCode(nextPhone())),
  };
}

function ourFunction(cloud: Cloud, name: FunctionName, calls: FirstCalls, trust: TrustStore): Program {
  const prepare = async () => {
    const call = await calls[name]();
    const instance = await cloud.prepare(name, { SSL_CERT_FILE: trust.file });
    return { instance, call: () => call(cloud.shopOn(name, instance)) };
  };
  return { name, prepare, starts: [] };
}

function peer(cloud: Cloud, name: string, command: string[], trust: TrustStore): Program {
  const env = {
    ...NO_AWS,
    ...cloud.env,
    ...PEERS_ITEM,
    SSL_CERT_FILE: trust.file,
    NODE_EXTRA_CA_CERTS: trust.file,
  };
  const prepare = async () => {
    const instance = await Instance.prepare(command, env);
    const call = async () =>
      assert.deepEqual(JSON.parse((await instance.invoke({})).body), { pk: env.ITEM_PK });
    return { instance, call };
  };
  return { name, prepare, starts: [] };
}

async function startOnce(program: Program, server: Server, cloud: Cloud) {
  const { instance, call } = await program.prepare();
  await untilIdle(server.running.child);
  const [busyBefore, callsBefore] = [cloud.busyMs, cloud.databaseUse.calls];
  await call();
  assert(cloud.databaseUse.calls > callsBefore, `${program.name} did not use the database over TLS.`);
  const start = {
    ms: instance.lastMs,
    waitingMs: cloud.busyMs - busyBefore,
    megabytes: instance.child.peakMegabytes(),
  };
  assert(start.megabytes > 0, `${program.name} ended after its first reply.`);
  await instance.child.kill();
  return start;
}

export async function cold(options: Options): Promise<void> {
  const certificates = makeCertificates();
  const server = await Server.start({ stampsOnACard: STAMPS_TO_REDEEM });
  const [cloud, calls] = [await Cloud.around(server, certificates), await firstCalls(server)];

  const node = (name: string, file: string) =>
    peer(cloud, name, [process.execPath, join(PEERS, 'build', file)], certificates.small);
  const nodes = [
    node('Node.js, SDK as installed', 'get-item.cjs'),
    node('Node.js, SDK bundled', 'get-item-bundled.cjs'),
  ];
  const variant = (title: string, trust: TrustStore) => ({
    title: `${title} (${trust.certificates} certificates)`,
    bare: peer(cloud, 'Bare Rust', [binary('bare')], trust),
    ours: FUNCTIONS.map((name) => ourFunction(cloud, name, calls, trust)),
  });
  const variants = [
    variant("Trusting AWS's roots", certificates.small),
    variant("Trusting the system's roots", certificates.system),
  ];

  const programs = [...nodes, ...variants.flatMap(({ bare, ours }) => [bare, ...ours])];
  for (const round of range(UNTIMED_ROUNDS + options.runs)) {
    for (const program of programs) {
      const start = await startOnce(program, server, cloud);
      if (round >= UNTIMED_ROUNDS) program.starts.push(start);
    }
  }

  reportColdStarts(options.runs, nodes, variants);
}
