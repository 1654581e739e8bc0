import { hash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { Child } from '../support/child.ts';
import { inTurn, range } from '../support/numbers.ts';
import { binary, scratchFolder } from '../support/paths.ts';
import type { Server } from './server.ts';
import { SLUG } from './settings.ts';

const GIVEN_NAMES = ['Ana', 'Ben', 'Chloe', 'Dev', 'Elif', 'Femi', 'Grace', 'Hugo', 'Ines', 'Jun', 'Kofi'];
const FAMILY_NAMES = ['Lopez', 'Meyer', 'Nkosi', 'Okafor', 'Patel', 'Rossi', 'Silva', 'Tanaka', 'Weber'];
const TIME_LIMIT_MS = 60 * 60_000;

/** In no order, as in a real list: sorted addresses would be cheaper to store. */
export const importedEmail = (row: number): string => `${hash('md5', String(row)).slice(0, 12)}@example.com`;
export const importedStamps = (row: number): number => 1 + (row % 9);

export function memberFile(rows: number): string {
  const line = (row: number) =>
    `${inTurn(GIVEN_NAMES, row)} ${inTurn(FAMILY_NAMES, row)},${importedEmail(row)},${importedStamps(row)}\n`;
  return `Name,Email,Stamps\n${range(rows).map(line).join('')}`;
}

/** Runs `regulars import` on the server's folder, with the server stopped meanwhile. */
export async function importMembers(server: Server, rows: number) {
  const file = join(scratchFolder('import'), 'members.csv');
  writeFileSync(file, memberFile(rows));
  await server.running.child.kill('SIGTERM');

  const command = [binary('regulars'), 'import', file, '--vendor', SLUG, '--data', server.data];
  const child = await Child.start(command, server.env);
  const began = performance.now();
  // The peak cannot be read once the process has ended, so the last reading stands for it.
  let peakMegabytes = 0;
  const watch = setInterval(() => {
    peakMegabytes = Math.max(peakMegabytes, child.peakMegabytes());
    if (performance.now() - began > TIME_LIMIT_MS) void child.kill();
  }, 20);
  const status = await child.exited;
  const seconds = (performance.now() - began) / 1000;
  clearInterval(watch);
  if (status !== 0) throw child.failure('could not import');

  await server.startAgain();
  return { rows, seconds, peakMegabytes };
}
