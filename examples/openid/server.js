// A website whose users sign in with their account at a shop. It knows only OpenID Connect, and nothing of Regulars.

import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import * as openid from 'openid-client';

const { ISSUER, CLIENT_ID, CLIENT_SECRET, APP_URL = 'http://localhost:3000' } = process.env;
if (!ISSUER || !CLIENT_ID || !CLIENT_SECRET) {
  throw new Error('Set ISSUER, CLIENT_ID and CLIENT_SECRET to the values that the console showed.');
}

const issuer = new URL(ISSUER);
const config = await openid.discovery(issuer, CLIENT_ID, undefined, openid.ClientSecretBasic(CLIENT_SECRET), {
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- Only the demo has no HTTPS.
  execute: issuer.protocol === 'http:' ? [openid.allowInsecureRequests] : [],
});
// Without this, the library trusts an ID token for the connection that it came over, and checks no signature.
openid.enableNonRepudiationChecks(config);

/**
 * @typedef {object} Visitor
 * @property {openid.AuthorizationCodeGrantChecks} [checks] What the sign-in in progress must match.
 * @property {openid.TokenEndpointResponse} [tokens]
 * @property {string} [id] The member's id, which is what to keep your own data under.
 */

/** By cookie. A real app keeps these in its session store. @type {Map<string, Visitor>} */
const visitors = new Map();

/** Each gives a page, or an address to go to. @type {Record<string, (visitor: Visitor, url: URL) => Promise<string | URL> | URL>} */
const routes = {
  async 'GET /'({ tokens, id }) {
    if (!tokens || !id) return '<p>You are not signed in.</p><p><a href="/login">Sign in</a></p>';
    const user = await openid.fetchUserInfo(config, tokens.access_token, id).catch(() => undefined);
    const who = user?.email ?? user?.phone_number ?? id;
    return `<p>${user ? `Signed in as ${escape(who)}` : 'The access token no longer works.'}</p>
      <form method="post" action="/refresh"><button>Refresh the tokens</button></form>
      <form method="post" action="/logout"><button>Sign out</button></form>`;
  },

  async 'GET /login'(visitor) {
    const [verifier, state, nonce] = [openid.randomPKCECodeVerifier(), randomUUID(), randomUUID()];
    visitor.checks = { pkceCodeVerifier: verifier, expectedState: state, expectedNonce: nonce };
    return openid.buildAuthorizationUrl(config, {
      redirect_uri: `${APP_URL}/callback`,
      scope: 'openid profile email phone',
      code_challenge: await openid.calculatePKCECodeChallenge(verifier),
      code_challenge_method: 'S256',
      state,
      nonce,
    });
  },

  async 'GET /callback'(visitor, url) {
    if (!visitor.checks) throw new Error('This browser did not begin a sign-in.');
    const tokens = await openid.authorizationCodeGrant(config, url, visitor.checks);
    Object.assign(visitor, { checks: undefined, tokens, id: tokens.claims()?.sub });
    return new URL(APP_URL);
  },

  // A real app does this by itself, when the access token is about to expire.
  async 'POST /refresh'(visitor) {
    visitor.tokens = await openid.refreshTokenGrant(config, visitor.tokens?.refresh_token ?? '');
    return new URL(APP_URL);
  },

  'POST /logout'(visitor) {
    const id_token_hint = visitor.tokens?.id_token ?? '';
    visitor.tokens = undefined;
    return openid.buildEndSessionUrl(config, { id_token_hint, post_logout_redirect_uri: `${APP_URL}/` });
  },
};

/** @param {string} text */
function escape(text) {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/**
 * @param {import('node:http').IncomingMessage} request
 * @param {import('node:http').ServerResponse} response
 */
async function answer(request, response) {
  const url = new URL(request.url ?? '/', APP_URL);
  const route = routes[`${request.method ?? ''} ${url.pathname}`];
  if (!route) return response.writeHead(404).end();

  let cookie = /\bvisitor=([\w-]+)/.exec(request.headers.cookie ?? '')?.[1] ?? '';
  const visitor = visitors.get(cookie) ?? {};
  // A new name on signing in, so that one which someone planted earlier is worth nothing.
  if (!visitors.delete(cookie) || url.pathname === '/callback') cookie = randomUUID();
  visitors.set(cookie, visitor);
  response.setHeader('Set-Cookie', `visitor=${cookie}; Path=/; HttpOnly; SameSite=Lax`);

  let outcome;
  try {
    outcome = await route(visitor, url);
  } catch (failure) {
    visitor.tokens = undefined;
    const isRefusal =
      failure instanceof openid.ResponseBodyError || failure instanceof openid.AuthorizationResponseError;
    outcome = `<p>That failed: ${escape(isRefusal ? failure.error : String(failure))}</p><p><a href="/login">Sign in</a></p>`;
  }
  if (outcome instanceof URL) return response.writeHead(303, { Location: outcome.href }).end();
  response.setHeader('Content-Type', 'text/html; charset=utf-8');
  return response.end(`<!doctype html><html lang="en"><meta name="viewport" content="width=device-width">
    <title>Example app</title><main><h1>Example app</h1>${outcome}</main></html>`);
}

createServer((request, response) => {
  answer(request, response).catch(() => response.writeHead(400).end());
}).listen(Number(new URL(APP_URL).port), '127.0.0.1', () => console.log(`Open ${APP_URL}`));
