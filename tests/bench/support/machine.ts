import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { arch, availableParallelism, cpus, loadavg, release, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';

import { PEERS, POCKETBASE, binary } from './paths.ts';
import { heading, table } from './report.ts';

const outputOf = (command: string, ...args: string[]): string =>
  execFileSync(command, args, { encoding: 'utf8' }).trim();

function installed(name: string): string {
  const manifest = readFileSync(join(PEERS, 'node_modules', name, 'package.json'), 'utf8');
  return `${name} ${(JSON.parse(manifest) as { version: string }).version}`;
}

export function describeMachine(): void {
  const peers = ['@aws-sdk/client-dynamodb', 'better-auth', 'better-sqlite3'].map(installed);
  const pocketbase = outputOf(POCKETBASE, '--version');
  heading('Hardware and versions');
  table(
    ['Part', 'Here'],
    [
      ['Processor', `${cpus()[0]?.model ?? 'unknown'}, ${availableParallelism()} cores, ${arch()}`],
      ['Memory', `${Math.round(totalmem() / 2 ** 30)} GiB`],
      ['System', `Linux ${release()}, data on ${outputOf('stat', '-f', '-c', '%T', tmpdir())}`],
      ['Load average at the start', loadavg()[0]?.toFixed(2) ?? 'unknown'],
      ['Ours', outputOf(binary('regulars'), '--version')],
      ['Peers', [`Node.js ${process.version}`, ...peers, pocketbase].join(', ')],
    ],
  );
}
