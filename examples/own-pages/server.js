// Serves the page, and keeps a private note for each member.

import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import process from 'node:process';
import { text } from 'node:stream/consumers';
import { Client } from 'regulars-client';

const {
  REGULARS_URL = 'http://127.0.0.1:8080',
  REGULARS_VENDOR = 'corner-cafe',
  PORT = '3000',
} = process.env;
const settings = { url: REGULARS_URL, vendor: REGULARS_VENDOR };
const regulars = new Client(settings);

/**
 * Stands in for your database. Key it by `member_id`, since an email address can change.
 * @type {Map<string, string>}
 */
const notes = new Map();

/**
 * @param {import('node:http').IncomingMessage} request
 * @returns {Promise<[status: number, type: string, body: string]>}
 */
async function answer(request) {
  const path = request.url?.split('?')[0] ?? '/';
  if (path === '/note') {
    const session = await regulars.checkSession(request.headers.authorization?.replace(/^Bearer /, ''));
    if (!session) return [401, 'text/plain', 'Sign in first.'];
    const id = session.member.member_id;
    if (request.method === 'PUT') notes.set(id, await text(request));
    return [200, 'text/plain', notes.get(id) ?? ''];
  }
  if (path === '/settings.json') return [200, 'application/json', JSON.stringify(settings)];
  if (path === '/' || path === '/signed-in') return [200, 'text/html', await file('public/index.html')];
  if (path === '/app.js') return [200, 'text/javascript', await file('public/app.js')];
  // With a bundler, you would not need to serve the client's files yourself.
  if (/^\/dist\/\w+\.js$/.test(path))
    return [200, 'text/javascript', await file(`node_modules/regulars-client${path}`)];
  return [404, 'text/plain', 'Nothing here.'];
}

/** @param {string} path */
function file(path) {
  return readFile(`${import.meta.dirname}/${path}`, 'utf8');
}

const server = createServer((request, response) => {
  answer(request).then(
    ([status, type, body]) =>
      response.writeHead(status, { 'Content-Type': `${type}; charset=utf-8` }).end(body),
    (/** @type {unknown} */ error) => {
      console.error(error);
      response.writeHead(500).end('Something went wrong. Try again.');
    },
  );
});

server.listen(Number(PORT), '127.0.0.1', () => {
  const { port } = /** @type {import('node:net').AddressInfo} */ (server.address());
  console.log(`Listening on http://127.0.0.1:${port}`);
});
