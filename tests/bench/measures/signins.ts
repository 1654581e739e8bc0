import type { Options } from '../options.ts';
import { startBetterAuth } from '../peers/start-better-auth.ts';
import { startPocketBase } from '../peers/start-pocketbase.ts';
import { Server } from '../regulars/server.ts';
import type { Child } from '../support/child.ts';
import { untilIdle } from '../support/idle.ts';
import { inTurn, range, several, sum } from '../support/numbers.ts';
import { newEmail } from '../support/people.ts';
import { heading, paragraph, table, times, verdict, whole } from '../support/report.ts';

const CLIENTS = [1, 16];

interface Contender {
  child: Child;
  register?: (email: string) => Promise<unknown>;
  signIn: (email: string) => Promise<unknown>;
}

async function startOurs(provider: 'SES' | 'SMTP'): Promise<Contender> {
  const server = await Server.start({ provider });
  return { child: server.running.child, signIn: (email) => server.shop.signIn(email) };
}

/** Sign-ins a second, for each number of clients. */
async function rates({ child, register, signIn }: Contender, options: Options): Promise<number[]> {
  // No two clients share an account, since a new code would replace the other's.
  const widest = Math.max(...CLIENTS);
  const accounts = range(Math.ceil(options.accounts / widest) * widest).map(newEmail);
  await several(accounts.length, 4, async (index) => {
    await register?.(inTurn(accounts, index));
    await signIn(inTurn(accounts, index));
  });

  const results: number[] = [];
  for (const clients of CLIENTS) {
    await untilIdle(child);
    const began = performance.now();
    const client = async (first: number) => {
      let done = 0;
      for (; performance.now() - began < options['sign-in-seconds'] * 1000; done++) {
        await signIn(inTurn(accounts, first + done * clients));
      }
      return done;
    };
    const done = sum(await Promise.all(range(clients).map(client)));
    results.push((done * 1000) / (performance.now() - began));
  }
  await child.kill();
  return results;
}

export async function signins(options: Options): Promise<void> {
  const matches = [
    { peer: 'Better Auth', provider: 'SES', start: startBetterAuth },
    { peer: 'PocketBase', provider: 'SMTP', start: startPocketBase },
  ] as const;
  const rows: string[][] = [];
  for (const { peer, provider, start } of matches) {
    const ourRates = await rates(await startOurs(provider), options);
    const peerRates = await rates(await start(), options);
    for (const [index, clients] of CLIENTS.entries()) {
      const [ours, theirs] = [inTurn(ourRates, index), inTurn(peerRates, index)];
      const compared = [whole(ours), whole(theirs), times(ours / theirs), 'ahead', verdict(ours > theirs)];
      rows.push([peer, provider, String(clients), ...compared]);
    }
  }

  heading('Sign-ins a second');
  paragraph(
    `Each client asks for an emailed code, waits for it and enters it, for ${options['sign-in-seconds']} s.`,
    `About ${whole(options.accounts)} accounts take turns, each having signed in once before.`,
    'The clients and the mail sink share the machine with the server.',
  );
  table(['Against', 'Codes by', 'Clients', 'Ours', 'Peer', 'Ratio', 'Target', 'Result'], rows);
  paragraph(
    'Ours is `regulars serve` with every limit counted. The daily budgets are raised, and so is the allowance',
    'of one address, to 100 codes. Each sign-in comes from a network of its own, through `--trusted-proxy`.',
  );
  paragraph(
    'Better Auth is its email OTP plugin on better-sqlite3 in WAL mode, in one process, with limits off.',
    'It posts a line of text to the SES mock.',
  );
  paragraph(
    'PocketBase has OTP on its `users` collection, with limits and sign-in alerts off.',
    'It hashes each code with bcrypt, and stores no session.',
  );
}
