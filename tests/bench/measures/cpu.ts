import { makeCertificates } from '../mocks/certificates.ts';
import type { Options } from '../options.ts';
import { startBetterAuth } from '../peers/start-better-auth.ts';
import { Cloud } from '../regulars/functions.ts';
import { Server } from '../regulars/server.ts';
import type { Child } from '../support/child.ts';
import { untilIdle } from '../support/idle.ts';
import { several, sum } from '../support/numbers.ts';
import { newEmail } from '../support/people.ts';
import { heading, ms, paragraph, table, times, verdict, whole } from '../support/report.ts';

const TARGET_SHARE = 1 / 3;

/** Each process's CPU time for one sign-in. */
async function cpuPerSignIn(count: number, processes: Child[], signIn: (email: string) => Promise<unknown>) {
  const run = async (signIns: number) => {
    await several(signIns, 1, () => signIn(newEmail()));
    for (const child of processes) await untilIdle(child);
  };
  await run(Math.ceil(count / 2));
  const meters = processes.map((child) => ({ child, before: child.cpuMs() }));
  await run(count);
  return meters.map(({ child, before }) => (child.cpuMs() - before) / count);
}

export async function cpu({ 'sign-ins': count }: Options): Promise<void> {
  const server = await Server.start();
  const cloud = await Cloud.around(server, makeCertificates());
  const [request, verify] = [await cloud.keepWarm('request-otp'), await cloud.keepWarm('verify-otp')];
  const [requestMs = NaN, verifyMs = NaN, storeMs = NaN] = await cpuPerSignIn(
    count,
    [request.instance.child, verify.instance.child, server.running.child],
    async (email) => verify.shop.verifyCode(await request.shop.requestCode(email)),
  );
  const betterAuth = await startBetterAuth();
  const peerMs = sum(await cpuPerSignIn(count, [betterAuth.child], betterAuth.signIn));

  const functionsMs = requestMs + verifyMs;
  const compared = (ours: number) => [ms(ours), ms(peerMs), times(ours / peerMs)];
  heading('CPU per email sign-in');
  paragraph(
    `User and system time over ${whole(count)} first sign-ins, one at a time, in warm processes.`,
    'Our functions reach the database and the SES mock over TLS, with limits on.',
    'The local store is the whole `regulars serve` process, with the jobs that the sign-ins leave.',
    'Better Auth includes its SQLite store, has limits off, and posts its codes to the mock over plain HTTP.',
  );
  table(
    ['Counting', 'Ours', 'Better Auth', 'Ratio', 'Target', 'Result'],
    [
      ['request-otp', ms(requestMs), '', '', '', ''],
      ['verify-otp', ms(verifyMs), '', '', '', ''],
      ['Both functions', ...compared(functionsMs), 'a third', verdict(functionsMs <= peerMs * TARGET_SHARE)],
      ['Both, and the local store', ...compared(functionsMs + storeMs), 'none', ''],
    ],
  );
}
