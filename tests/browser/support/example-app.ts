import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { resolve } from 'node:path';

const SERVER = resolve(import.meta.dirname, '../../../examples/openid/server.js');

/** A free address on this machine, which a browser takes for another site than `origin`. */
export async function addressApartFrom(origin: string) {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return `http://${origin.includes('localhost') ? '127.0.0.1' : 'localhost'}:${port}`;
}

/** Starts `examples/openid` with these settings, and returns what stops it. */
export async function startOpenIdExample(env: Record<string, string>) {
  const child = spawn(process.execPath, [SERVER], { env });
  const closed = once(child, 'close');
  let errors = '';
  child.stderr.on('data', (chunk) => (errors += String(chunk)));
  await new Promise((listening, failed) => {
    child.stdout.once('data', listening);
    closed.then(() => failed(new Error(`The example did not start:\n${errors}`)), failed);
  });
  return async () => {
    child.kill();
    await closed;
  };
}
