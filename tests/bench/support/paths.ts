import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

// scripts/bench starts the benchmark from the repository's root.
export const PEERS = resolve('tests/bench/peers');
export const POCKETBASE = resolve('.tools/bench/venv/bin/pocketbase');

export function binary(name: string): string {
  const folder = process.env.BENCH_BINARIES ?? '';
  const found = [join(folder, name), join(folder, 'examples', name)].find((path) => existsSync(path));
  if (!found) throw new Error(`There is no binary called ${name} in ${folder}.`);
  return found;
}

const scratch = mkdtempSync(join(tmpdir(), 'regulars-bench-'));
let kept = false;
process.on('exit', () => {
  if (!kept) rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
});

export function scratchFolder(name: string): string {
  return mkdtempSync(join(scratch, `${name}-`));
}

export function keepScratch(): string {
  kept = true;
  return scratch;
}
