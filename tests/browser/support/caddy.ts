import { spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const SHIPPED = resolve(import.meta.dirname, '../../../deploy/Caddyfile');

/** Below the range that the kernel hands out, so that no other test's connection can take it first. */
export async function freePort(): Promise<number> {
  for (let tries = 0; tries < 100; tries++) {
    const port = randomInt(10_000, 30_000);
    const server = createServer().listen(port, '127.0.0.1');
    if (await once(server, 'listening').catch(() => false))
      return once(server.close(), 'close').then(() => port);
  }
  throw new Error('No port is free');
}

/** Caddy with the Caddyfile that we ship, kept to loopback and to an authority of its own that nothing else trusts. */
export async function startCaddy(upstreamPort: number) {
  const folder = mkdtempSync(join(tmpdir(), 'regulars-caddy-'));
  const [port, httpPort] = [await freePort(), await freePort()];
  const options = [
    'admin off',
    'local_certs',
    'skip_install_trust',
    'default_bind 127.0.0.1',
    'auto_https disable_redirects',
    `https_port ${port}`,
    `http_port ${httpPort}`,
  ];
  const config = readFileSync(SHIPPED, 'utf8')
    .replace(/^\{$/m, ['{', ...options].join('\n\t'))
    .replaceAll('127.0.0.1:8080', `127.0.0.1:${upstreamPort}`);
  if (!config.includes('local_certs')) throw new Error('The Caddyfile has no block of global options');
  writeFileSync(join(folder, 'Caddyfile'), config);

  const child = spawn('caddy', ['run', '--config', join(folder, 'Caddyfile')], {
    env: { PATH: process.env.PATH, HOME: folder, XDG_DATA_HOME: folder, XDG_CONFIG_HOME: folder },
  });
  const closed = once(child, 'close');
  await new Promise<void>((serving, failed) => {
    let log = '';
    child.stderr.on('data', (chunk) => {
      log += String(chunk);
      if (log.includes('serving initial configuration')) serving();
    });
    closed.then(() => failed(new Error(`Caddy did not start:\n${log}`)), failed);
  });

  async function stop() {
    child.kill('SIGKILL');
    await closed;
    rmSync(folder, { recursive: true, force: true });
  }
  return { port, rootCertificate: join(folder, 'caddy/pki/authorities/local/root.crt'), stop };
}
