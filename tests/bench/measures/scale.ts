import assert from 'node:assert/strict';

import type { Instance } from '../mocks/runtime-api.ts';
import type { Options } from '../options.ts';
import { Console } from '../regulars/console.ts';
import { Cloud } from '../regulars/functions.ts';
import { importMembers, importedEmail, importedStamps } from '../regulars/import.ts';
import { Server } from '../regulars/server.ts';
import { untilIdle } from '../support/idle.ts';
import { inTurn, median, range, several } from '../support/numbers.ts';
import { newEmail } from '../support/people.ts';
import {
  heading,
  megabytes,
  ms,
  paragraph,
  progress,
  table,
  times,
  verdict,
  whole,
} from '../support/report.ts';

const STEPS = ['Request a code', 'Verify it', 'Card view', 'Stamp'] as const;
/** How much slower the larger size may be and still count as flat. */
const FLAT = 1.25;
const WARM_UP_VISITS = 10;

type Costs = Record<(typeof STEPS)[number], { ms: number; items: number; calls: number }>;

/** Warm functions on the server's database, which sign a member in and stamp their card. */
async function meteredVisits(server: Server) {
  const [cloud, staff] = [
    await Cloud.around(server),
    await (await Console.open(server.shop)).hire('Stamper'),
  ];
  const [request, verify] = [await cloud.keepWarm('request-otp'), await cloud.keepWarm('verify-otp')];
  const [me, stamp] = [await cloud.keepWarm('me'), await cloud.keepWarm('stamp')];

  const metered = async <Result>({ instance }: { instance: Instance }, step: Promise<Result>) => {
    const [use, before] = [cloud.databaseUse, { ...cloud.databaseUse }];
    const result = await step;
    assert(use.calls > before.calls, 'A function went around the counting proxy.');
    const cost = {
      ms: instance.lastMs,
      items: use.itemsRead - before.itemsRead,
      calls: use.calls - before.calls,
    };
    return [result, cost] as const;
  };
  const visit = async (email: string) => {
    const [challenge, requesting] = await metered(request, request.shop.requestCode(email));
    const [member, verifying] = await metered(verify, verify.shop.verifyCode(challenge));
    const [scan, viewing] = await metered(me, me.shop.showCard(member));
    const [{ card, filledCard }, stamping] = await metered(stamp, stamp.shop.stamp(staff, scan));
    if (filledCard) await server.shop.redeem(staff, await server.shop.showCard(member));
    const costs: Costs = {
      'Request a code': requesting,
      'Verify it': verifying,
      'Card view': viewing,
      Stamp: stamping,
    };
    return { card, costs };
  };
  await several(WARM_UP_VISITS, 1, () => visit(newEmail()));
  return { visit, staff };
}

/** Samples the two sizes in turn, so that the machine's moods touch both alike. */
async function compare(title: string, samples: number, sizes: ((sample: number) => Promise<Costs>)[]) {
  const results = sizes.map((visit) => ({ visit, costs: [] as Costs[] }));
  for (const sample of range(samples)) {
    for (const { visit, costs } of results) costs.push(await visit(sample));
  }
  const rows = STEPS.map((step) => {
    const typical = (size: number, figure: 'ms' | 'items' | 'calls') =>
      median(inTurn(results, size).costs.map((costs) => costs[step][figure]));
    const both = (figure: 'items' | 'calls') => `${typical(0, figure)} and ${typical(1, figure)}`;
    const growth = typical(1, 'ms') / typical(0, 'ms');
    const flat = growth <= FLAT && typical(1, 'items') <= typical(0, 'items');
    const target = `no more items, within ${FLAT}×`;
    return [
      step,
      ms(typical(0, 'ms')),
      ms(typical(1, 'ms')),
      times(growth),
      both('items'),
      both('calls'),
      target,
      verdict(flat),
    ];
  });
  table([title, 'Smaller', 'Larger', 'Ratio', 'Items read', 'Database calls', 'Target', 'Result'], rows);
}

async function byVisits({ 'few-visits': few, 'many-visits': many, samples }: Options): Promise<void> {
  const server = await Server.start();
  const { visit, staff } = await meteredVisits(server);
  const memberWith = async (visits: number) => {
    const email = newEmail();
    const member = await server.shop.signIn(email);
    await several(visits, 1, () => server.shop.visit(staff, member));
    return email;
  };
  // A sample adds a visit, which would soon make a short history long. So each has a member of its own.
  const [newcomers, regular] = [await several(samples, 1, () => memberWith(few)), await memberWith(many)];
  await untilIdle(server.running.child);
  await compare(`${whole(few)} and ${whole(many)} visits`, samples, [
    async (sample) => (await visit(inTurn(newcomers, sample))).costs,
    async () => (await visit(regular)).costs,
  ]);
  await server.running.child.kill();
}

async function vendorWith(rows: number, samples: number) {
  assert(rows >= samples, 'Each sample needs a member of its own.');
  progress(`importing ${whole(rows)} members`);
  const server = await Server.start();
  const imported = await importMembers(server, rows);
  const { visit } = await meteredVisits(server);
  await untilIdle(server.running.child);
  // From the file's last row backwards, evenly spread.
  const sample = async (index: number) => {
    const row = rows - 1 - Math.floor((index * rows) / samples);
    const { card, costs } = await visit(importedEmail(row));
    assert.equal(
      card.stamps_count,
      importedStamps(row) + 1,
      `Row ${row + 1} was not imported with its stamps.`,
    );
    return costs;
  };
  return { imported, sample };
}

async function byMembers({ 'few-members': few, 'many-members': many, samples }: Options): Promise<void> {
  const vendors = [await vendorWith(few, samples), await vendorWith(many, samples)];
  // The smaller import again, to show how far the machine has drifted meanwhile.
  const again = await importMembers(await Server.start(), few);
  await compare(
    `${whole(few)} and ${whole(many)} members`,
    samples,
    vendors.map(({ sample }) => sample),
  );
  paragraph('`regulars import`, into a folder that holds only the vendor, with no server running:');
  table(
    ['Rows', 'Time', 'For each row', 'Peak memory'],
    [...vendors.map(({ imported }) => imported), again].map(({ rows, seconds, peakMegabytes }) => [
      whole(rows),
      `${seconds.toFixed(1)} s`,
      ms((seconds * 1000) / rows),
      megabytes(peakMegabytes),
    ]),
  );
}

export async function scale(options: Options): Promise<void> {
  heading('Cost at size');
  paragraph(
    `Medians of ${options.samples} visits at each size, taken in turn, in warm functions behind a counting proxy.`,
    'Items read are the keys asked for, found or not, and the items that queries looked at.',
  );
  await byVisits(options);
  await byMembers(options);
}
