import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import type { Server } from './server.ts';

const ROOT = resolve(import.meta.dirname, '../../..');

/** Sets up a copy of `examples/own-pages` as its README says, from the packed client, and starts it on a free port. */
export async function startOwnPages(url: string, vendor: string): Promise<Server> {
  const cwd = mkdtempSync(join(tmpdir(), 'regulars-own-pages-'));
  const filter = (path: string) => basename(path) !== 'node_modules';
  cpSync(join(ROOT, 'examples/own-pages'), cwd, { recursive: true, filter });
  const npm = (...args: string[]) => promisify(execFile)('npm', [...args, '--offline'], { cwd });
  await npm('pack', join(ROOT, 'clients/typescript'));
  await npm('install');

  const env = { ...process.env, REGULARS_URL: url, REGULARS_VENDOR: vendor, PORT: '0' };
  const child = spawn(process.execPath, ['server.js'], { cwd, env, stdio: ['ignore', 'pipe', 'inherit'] });
  const closed = once(child, 'close');
  const [line] = (await Promise.race([once(child.stdout, 'data'), closed])) as unknown[];
  const origin = /http:\S+/.exec(String(line))?.[0];
  if (!origin) throw new Error('The example did not start');

  async function stop() {
    child.kill('SIGKILL');
    await closed;
    rmSync(cwd, { recursive: true, force: true });
  }
  return { origin, stop };
}
