// Standard Webhooks, checked with Web Crypto.

import type { WebhookEvent } from './types.js';

const TOLERANCE_SECONDS = 5 * 60;
const HMAC = { name: 'HMAC', hash: 'SHA-256' };

/** A fetch `Headers`, or the `headers` of a request in Node.js or Lambda. */
export type WebhookHeaders = Pick<Headers, 'get'> | Record<string, string | string[] | undefined>;

/** The request is not a fresh one from Regulars. Answer 400, and do not act on it. */
export class WebhookError extends Error {
  override readonly name = 'WebhookError';
}

/**
 * Returns the event, provided that it was signed with the endpoint's `whsec_…` secret within five minutes of now.
 * `body` must be the request's own text or bytes, since JSON that has been parsed and written again may differ.
 */
export async function verifyWebhook(
  secret: string,
  body: string | Uint8Array,
  headers: WebhookHeaders,
): Promise<WebhookEvent> {
  const secretBytes = fromBase64(secret.trim().replace(/^whsec_/, ''));
  if (!secretBytes?.length) throw new TypeError('Give the endpoint’s secret, which begins with whsec_.');
  if (typeof body !== 'string' && !ArrayBuffer.isView(body))
    throw new TypeError('Give the request’s body as text or bytes, before it is parsed.');
  const text = typeof body === 'string' ? body : new TextDecoder().decode(body);
  const [id, timestamp] = [header(headers, 'webhook-id'), header(headers, 'webhook-timestamp')];

  const isFresh = Math.abs(Date.now() / 1000 - Number(timestamp)) <= TOLERANCE_SECONDS;
  if (!isFresh) throw new WebhookError('The webhook-timestamp is not within five minutes of this clock.');

  const key = await crypto.subtle.importKey('raw', secretBytes, HMAC, false, ['verify']);
  const signed = new TextEncoder().encode(`${id}.${timestamp}.${text}`);
  for (const entry of header(headers, 'webhook-signature').split(' ')) {
    const signature = entry.startsWith('v1,') && fromBase64(entry.slice(3));
    if (signature && (await crypto.subtle.verify(HMAC, key, signature, signed)))
      return { ...(JSON.parse(text) as WebhookEvent), id };
  }
  throw new WebhookError('The signature does not match this secret and body.');
}

function header(headers: WebhookHeaders, name: string): string {
  const value: unknown =
    typeof headers.get === 'function'
      ? headers.get(name)
      : Object.entries(headers).find(([given]) => given.toLowerCase() === name)?.[1];
  const text: unknown = Array.isArray(value) ? value.join(' ') : value;
  if (typeof text !== 'string' || !text) throw new WebhookError(`The header ${name} is missing.`);
  return text;
}

function fromBase64(text: string) {
  try {
    return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  } catch {
    return undefined;
  }
}
