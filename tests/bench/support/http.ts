import { once } from 'node:events';
import {
  Agent,
  type IncomingMessage,
  type OutgoingHttpHeaders,
  type ServerResponse,
  request,
} from 'node:http';
import { createServer as createPlainServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { AddressInfo, Server, Socket } from 'node:net';

import { afterMeasure } from './cleanup.ts';

export const LOOPBACK = '127.0.0.1';
/** The gateway's limit. */
export const TIME_LIMIT_MS = 30_000;

export interface Call {
  method: string;
  path: string;
  headers?: OutgoingHttpHeaders;
  body?: string;
  /** The client's address, as a proxy or the edge would report it. */
  from?: string;
}

export interface Reply {
  status: number;
  body: string;
}

/** A way to reach an API: over HTTP, or as a function's event. */
export type Transport = (call: Call) => Promise<Reply>;

/** The call may or may not have taken effect. */
export class NoReply extends Error {}

export function readBody(message: IncomingMessage): Promise<string> {
  return new Promise((resolve, reject) => {
    let text = '';
    message.setEncoding('utf8').on('data', (chunk: string) => (text += chunk));
    message.on('end', () => resolve(text)).on('error', reject);
  });
}

/** `node:http` rather than `fetch`, which would take several times as much CPU from what is measured. */
export function overHttp(port: number): Transport {
  // Idle connections are dropped here before any server drops them under a request.
  const agent = new Agent({ keepAlive: true, timeout: 4000 });
  afterMeasure(() => agent.destroy());
  return ({ method, path, body, from, headers: given }) =>
    new Promise((resolve, reject) => {
      const fail = (error: Error) => reject(new NoReply(`${method} ${path}: ${error.message}`));
      const headers = { ...given, ...(from && { 'x-forwarded-for': from }) };
      const sent = request({ host: LOOPBACK, port, agent, method, path, headers }, (reply) => {
        readBody(reply).then((text) => resolve({ status: reply.statusCode ?? 0, body: text }), fail);
      });
      sent.setTimeout(TIME_LIMIT_MS, () => sent.destroy(new Error('timed out')));
      sent.on('error', fail).end(body);
    });
}

export type JsonCall = Omit<Call, 'body'> & { json?: unknown };

/** The body of a 200 reply. Any other reply is an error. */
export async function ok<Body>(transport: Transport, { json, ...call }: JsonCall): Promise<Body> {
  const headers = { ...call.headers, 'content-type': 'application/json' };
  const reply = await transport(json ? { ...call, headers, body: JSON.stringify(json) } : call);
  if (reply.status !== 200) throw new Error(`${call.method} ${call.path}: ${reply.status} ${reply.body}`);
  return JSON.parse(reply.body) as Body;
}

/** Listens on a free loopback port until the measure ends. */
export async function listen(server: Server): Promise<number> {
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => {
    sockets.add(socket.setNoDelay());
    socket.on('close', () => sockets.delete(socket));
  });
  await once(server.listen(0, LOOPBACK), 'listening');
  afterMeasure(() => {
    server.close();
    sockets.forEach((socket) => socket.destroy());
  });
  return (server.address() as AddressInfo).port;
}

export interface Identity {
  key: string;
  cert: string;
}

export type Handler = (request: IncomingMessage, body: string, response: ServerResponse) => unknown;

/** Serves `handler`, over TLS if given an identity, and returns the address. */
export async function serve(handler: Handler, identity?: Identity): Promise<URL> {
  const server = identity ? createTlsServer(identity) : createPlainServer();
  server.keepAliveTimeout = 0;
  server.on('request', (request: IncomingMessage, response: ServerResponse) => {
    readBody(request)
      .then((body) => handler(request, body, response))
      .catch((error: unknown) => response.writeHead(500).end(String(error)));
  });
  return new URL(`${identity ? 'https' : 'http'}://${LOOPBACK}:${await listen(server)}`);
}
