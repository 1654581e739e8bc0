import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';

import type { Options } from '../options.ts';
import { Console } from '../regulars/console.ts';
import { reconcile } from '../regulars/reconcile.ts';
import { Server } from '../regulars/server.ts';
import { STAMPS_ON_A_CARD } from '../regulars/settings.ts';
import type { Member, Shop, Staff, Stamp } from '../regulars/shop.ts';
import { untilIdle } from '../support/idle.ts';
import { inTurn, median, percentile, several, sum } from '../support/numbers.ts';
import { newEmail } from '../support/people.ts';
import { heading, ms, paragraph, progress, table, verdict, whole } from '../support/report.ts';

const TARGET = { p99: 25, rate: 200 };
const STEPS = [25, 50, 100, 150, 200, 300, 400, 600, 800, 1200, 1600];
/** A member opens the card this long before it is scanned. */
const CARD_LEAD_MS = 500;
/** Past this the server is only building a queue, which a longer step would turn into errors. */
const SWAMPED_MS = 1000;

interface Run {
  rate: number;
  stamps: number;
  errors: string[];
  p50: number;
  p99: number;
}

const sleepUntil = (moment: number) => sleep(Math.max(0, moment - performance.now()));

class Counter {
  readonly acknowledged: Stamp[] = [];
  /** Stamps that failed, and so may or may not have been written. */
  readonly retries: (() => Promise<unknown>)[] = [];
  private turn = 0;

  constructor(
    private readonly shop: Shop,
    private readonly staff: Staff[],
    private readonly members: Member[],
  ) {}

  /** Open loop: visits begin on schedule, however many are still waiting. */
  async run(rate: number, seconds: number): Promise<Run> {
    const [interval, began] = [1000 / rate, performance.now()];
    const [latencies, errors, visits] = [[] as number[], [] as string[], [] as Promise<unknown>[]];
    for (let index = 0; index < rate * seconds; index++) {
      const arrives = began + index * interval;
      if (arrives > performance.now()) await sleepUntil(arrives);
      const visit = this.visit(arrives + CARD_LEAD_MS + interval / 2);
      visits.push(
        visit.then(
          (latency) => latencies.push(latency),
          (error: unknown) => errors.push(String(error)),
        ),
      );
    }
    await Promise.all(visits);
    assert(latencies.length, `Every stamp failed: ${String(errors[0])}`);
    return { rate, stamps: latencies.length, errors, p50: median(latencies), p99: percentile(latencies, 99) };
  }

  /** Timed from when the stamp was due, so that a delay before it is sent counts too. */
  private async visit(due: number): Promise<number> {
    const turn = this.turn++;
    const scan = await this.shop.showCard(inTurn(this.members, turn));
    const stamp = async () => this.acknowledged.push(await this.shop.stamp(inTurn(this.staff, turn), scan));
    await sleepUntil(due);
    const began = Math.min(due, performance.now());
    await stamp().catch((error: unknown) => {
      this.retries.push(stamp);
      throw error;
    });
    return performance.now() - began;
  }
}

const keptUp = (run: Run) => !run.errors.length && run.p99 < SWAMPED_MS;
const stayedQuick = (run: Run) => !run.errors.length && run.p99 < TARGET.p99;

/** The last rate before the first that failed. */
function highestRate(runs: Run[], held: (run: Run) => boolean): number {
  const failed = runs.findIndex((run) => !held(run));
  return (failed < 0 ? runs : runs.slice(0, failed)).at(-1)?.rate ?? 0;
}

export async function load(options: Options): Promise<void> {
  const { rate, 'load-seconds': seconds, 'step-seconds': stepSeconds } = options;
  const steps = STEPS.filter((step) => step > rate && step <= options['top-rate']);
  const server = await Server.start();
  const console = await Console.open(server.shop);
  const staff = await several(options.staff, 1, (index) => console.hire(`Stamper ${index + 1}`));
  // Enough members that no card fills.
  const headcount = Math.ceil((rate * seconds + sum(steps) * stepSeconds) / STAMPS_ON_A_CARD);
  const members = await several(Math.max(headcount, staff.length), 4, () => server.shop.signIn(newEmail()));
  const counter = new Counter(server.shop, staff, members);

  progress(`${rate} stamps a second for ${seconds} s`);
  await untilIdle(server.running.child);
  const steady = await counter.run(rate, seconds);
  heading('Stamps under load');
  paragraph(
    `One vendor on \`regulars serve\`, with ${staff.length} staff and ${whole(members.length)} members.`,
    'Open loop: each visit is a card view and then a stamp, which is timed from when it was due.',
    'Every limit is counted, with the hourly and daily ones raised, and there is no cooldown.',
  );
  assert(
    !steady.errors.length,
    `${steady.errors.length} visits failed, such as: ${String(steady.errors[0])}`,
  );
  const books = await reconcile(console, counter.acknowledged);
  table(
    [`${rate} a second for ${seconds} s`, 'Ours', 'Target', 'Result'],
    [
      ['Errors', whole(steady.errors.length), 'none', verdict(!steady.errors.length)],
      ['p50', ms(steady.p50), '', ''],
      ['p99', ms(steady.p99), `under ${TARGET.p99} ms`, verdict(stayedQuick(steady))],
      [
        'Ledger entries',
        whole(books.entries),
        `the ${whole(steady.stamps)} acknowledged`,
        verdict(books.entries === steady.stamps),
      ],
    ],
  );

  const runs = [steady];
  for (const step of steps) {
    await untilIdle(server.running.child);
    runs.push(await counter.run(step, stepSeconds));
    if (!runs.every(keptUp)) break;
  }
  reportSteps(runs, stepSeconds);

  // A retry gets the first answer if there was one. If not, it stamps now or finds its token expired.
  for (const retry of counter.retries) await retry().catch(() => undefined);
  const { entries, cards } = await reconcile(console, counter.acknowledged);
  paragraph(
    `Afterwards the ${whole(entries)} entries and ${whole(cards)} cards agree with the acknowledged stamps.`,
  );
}

function reportSteps(runs: Run[], seconds: number): void {
  table(
    [`A second, for ${seconds} s`, 'Stamps', 'Errors', 'p50', 'p99'],
    runs
      .slice(1)
      .map((run) => [whole(run.rate), whole(run.stamps), whole(run.errors.length), ms(run.p50), ms(run.p99)]),
  );
  const criterion = (name: string, held: (run: Run) => boolean) => {
    const highest = highestRate(runs, held);
    const shown = whole(highest) + (runs.every(held) ? ', the highest tried' : '');
    return [name, shown, whole(TARGET.rate), verdict(highest >= TARGET.rate)];
  };
  table(
    ['Highest rate with', 'Ours', 'Target', 'Result'],
    [
      criterion(`No error, and p99 under ${TARGET.p99} ms`, stayedQuick),
      criterion('No error, and p99 under a second', keptUp),
    ],
  );
  const error = runs.flatMap((run) => run.errors)[0];
  if (error) paragraph(`The first error: ${error}`);
}
