import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';

import type { Options } from '../options.ts';
import { Console } from '../regulars/console.ts';
import { reconcile } from '../regulars/reconcile.ts';
import { Server } from '../regulars/server.ts';
import type { Member, Scan, Shop, Staff, Stamp } from '../regulars/shop.ts';
import { NoReply } from '../support/http.ts';
import { inTurn, range, several } from '../support/numbers.ts';
import { newEmail } from '../support/people.ts';
import { heading, paragraph, table, verdict, whole } from '../support/report.ts';

const TILLS = 6;
const SIGN_IN_CLIENTS = 2;
const LIFE_MS = { shortest: 100, longest: 800 };

interface Acknowledged {
  stamps: Stamp[];
  sessions: Member[];
}

function lifeMs(seed: number, round: number): number {
  const chance = createHash('sha256').update(`${seed}/${round}`).digest().readUInt32BE() / 2 ** 32;
  return LIFE_MS.shortest + chance * (LIFE_MS.longest - LIFE_MS.shortest);
}

async function signInSomeone(shop: Shop, acknowledged: Acknowledged): Promise<Member> {
  const member = await shop.signIn(newEmail());
  acknowledged.sessions.push(member);
  return member;
}

/** Stamps one member until their card is full, and then another. */
class Till {
  /** A scan that has had no answer. It is sent again under the same idempotency key. */
  unanswered?: Scan;
  private member?: Member;

  constructor(
    private readonly shop: Shop,
    private readonly staff: Staff,
    private readonly acknowledged: Acknowledged,
  ) {}

  async stamp(): Promise<void> {
    this.member ??= await signInSomeone(this.shop, this.acknowledged);
    this.unanswered ??= await this.shop.showCard(this.member);
    const stamp = await this.shop.stamp(this.staff, this.unanswered);
    this.acknowledged.stamps.push(stamp);
    this.unanswered = undefined;
    if (stamp.filledCard) this.member = undefined;
  }
}

/** Repeats each piece of work until the kill. Only a call that the kill cut off may fail. */
async function killDuring(server: Server, afterMs: number, work: (() => Promise<unknown>)[]): Promise<void> {
  // However slow the machine, each life acknowledges something that the kill could lose.
  await Promise.all(work.map((step) => step()));
  let killed = false;
  const repeat = async (step: () => Promise<unknown>) => {
    const failed = (error: unknown) => {
      if (!(killed && error instanceof NoReply)) throw error;
    };
    while (!killed) await step().catch(failed);
  };
  const kill = async () => {
    await sleep(afterMs);
    killed = true;
    await server.running.child.kill('SIGKILL');
  };
  await Promise.all([kill(), ...work.map(repeat)]);
}

export async function crash({ kills, seed }: Options): Promise<void> {
  const server = await Server.start();
  const { shop } = server;
  const console = await Console.open(shop);
  const acknowledged: Acknowledged = { stamps: [], sessions: [] };
  const staff = await several(TILLS, 1, (index) => console.hire(`Stamper ${index + 1}`));
  const tills = staff.map((stamper) => new Till(shop, stamper, acknowledged));
  const work = [
    ...tills.map((till) => () => till.stamp()),
    ...range(SIGN_IN_CLIENTS).map(() => () => signInSomeone(shop, acknowledged)),
  ];

  let cutOff = 0;
  for (const round of range(kills)) {
    await killDuring(server, lifeMs(seed, round), work);
    await server.startAgain();
    const waiting = tills.filter((till) => till.unanswered);
    cutOff += waiting.length;
    await Promise.all(waiting.map((till) => till.stamp()));
  }

  const { stamps, sessions } = acknowledged;
  const books = await reconcile(console, stamps);
  const working = await several(sessions.length, 4, (index) => shop.showCard(inTurn(sessions, index)));

  heading('kill -9 under load');
  paragraph(
    `\`regulars serve\` was killed ${kills} times (seed ${seed}) while ${TILLS} clients stamped and ${SIGN_IN_CLIENTS} signed in.`,
    `The kills cut off ${cutOff} stamps, which were sent again under their idempotency keys.`,
    `Each of the ${whole(books.cards)} cards equals the sum of its entries.`,
    'This shows that writes outlive the process, not that they outlive a power cut.',
  );
  const row = (name: string, given: number, found: number) => [
    name,
    whole(given),
    whole(found),
    'all, once',
    verdict(given === found),
  ];
  table(
    ['Kind', 'Acknowledged', 'Found afterwards', 'Target', 'Result'],
    [row('Stamps', stamps.length, books.entries), row('Sessions', sessions.length, working.length)],
  );
}
