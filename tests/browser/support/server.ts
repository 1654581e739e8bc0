import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const ROOT = resolve(import.meta.dirname, '../../..');
const BINARY = resolve(ROOT, process.env.CARGO_TARGET_DIR ?? 'target', 'debug/regulars');

export interface ServerOptions {
  cooldownMinutes?: number;
  /** Vendors beyond the demo's, in the format of `cli/src/demo/vendors.json`. */
  vendors?: object[];
  /** Further settings. */
  env?: Record<string, string>;
  /** In place of those that start the demo on a free port. */
  flags?: string[];
}

export interface Server {
  origin: string;
  stop: () => Promise<void>;
}

/** A demo server of its own, on a free port and in a fresh folder. */
export async function startServer(options: ServerOptions): Promise<Server> {
  const { cooldownMinutes = 0, vendors = [], env, flags = ['--demo', '--port', '0'] } = options;
  const folder = mkdtempSync(join(tmpdir(), 'regulars-browser-'));
  const seed = join(folder, 'vendors.json');
  writeFileSync(seed, JSON.stringify(vendors));
  const child = spawn(BINARY, ['serve', ...flags, '--data', join(folder, 'data'), '--seed', seed], {
    env: {
      ...process.env,
      AWS_EC2_METADATA_DISABLED: 'true',
      COOLDOWN_MINUTES_DEFAULT: String(cooldownMinutes),
      ...env,
    },
  });
  const closed = once(child, 'close');

  const origin = await new Promise<string>((found, failed) => {
    let output = '';
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        output += String(chunk);
        const address = /Listening on (http:\S+)\s/.exec(output)?.[1];
        if (address) found(address);
      });
    }
    closed.then(() => failed(new Error(`The server did not start:\n${output}`)), failed);
  });

  async function stop() {
    child.kill('SIGKILL');
    await closed;
    rmSync(folder, { recursive: true, force: true });
  }
  return { origin, stop };
}
