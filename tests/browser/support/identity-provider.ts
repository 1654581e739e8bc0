// `oidc-provider` on loopback, in the place of Google or Microsoft.

import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import Provider, { interactionPolicy } from 'oidc-provider';

const CLIENT = { client_id: 'regulars', client_secret: 'a secret that the provider gave' };
const TENANT = '6f1c2a54-3b7e-4d19-9c0a-5e8d7f2b1a34';
const KEY = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ format: 'jwk' });

export class IdentityProvider {
  /** Who signs in next. */
  account: { sub: string; [claim: string]: unknown } = { sub: 'nobody' };
  private provider?: Provider;
  private readonly server = createServer((request, response) => {
    this.answer(request, response).catch((error: unknown) => response.writeHead(500).end(String(error)));
  });
  /** Microsoft has an issuer for each tenant. */
  private readonly path;

  constructor(private readonly name: 'google' | 'microsoft') {
    this.path = name === 'microsoft' ? `/${TENANT}/v2.0` : '';
  }

  /** By name, so that it is another site than Regulars at 127.0.0.1, as a real provider is. */
  private get origin() {
    return `http://localhost:${(this.server.address() as AddressInfo).port}`;
  }

  /** Returns the settings that an operator would give Regulars. */
  async start() {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    const prefix = this.name.toUpperCase();
    return {
      [`${prefix}_CLIENT_ID`]: CLIENT.client_id,
      [`${prefix}_CLIENT_SECRET`]: CLIENT.client_secret,
      [`${prefix}_ISSUER`]: this.origin + (this.path && '/common/v2.0'),
    };
  }

  stop() {
    this.server.close().closeAllConnections();
  }

  /** Registers the installation at `origin`, with the redirect address that the manual gives. */
  register(origin: string) {
    const policy = interactionPolicy.base();
    policy.add(new interactionPolicy.Prompt({ name: 'select_account', requestable: true }), 0);
    const redirect_uris = [`${origin}/owner/login/with/${this.name}`];
    this.provider = new Provider(this.origin + this.path, {
      clients: [{ ...CLIENT, redirect_uris, token_endpoint_auth_method: 'client_secret_post' }],
      jwks: { keys: [{ ...KEY, kid: 'only' }] },
      cookies: { keys: ['for these tests'] },
      pkce: { required: () => true },
      claims: { openid: ['sub', 'tid'], email: ['email', 'email_verified', 'hd'] },
      // Both put the address in the ID token.
      conformIdTokenClaims: false,
      findAccount: (_, accountId) => ({
        accountId,
        claims: () => ({ ...this.account, tid: this.path ? TENANT : undefined }),
      }),
      interactions: { policy, url: (_, { uid }) => `/choose/${uid}` },
      ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
      // Its own pages load a font from elsewhere.
      features: { devInteractions: { enabled: false } },
      renderError: (context, problem) => void (context.body = problem),
    });
  }

  private async answer(request: IncomingMessage, response: ServerResponse) {
    const { provider, path } = this;
    const url = request.url ?? '';
    if (!provider) throw new Error('No client is registered');
    if (url.startsWith('/common/')) {
      const document = await fetch(`${provider.issuer}/.well-known/openid-configuration`);
      const issuer = provider.issuer.replace(TENANT, '{tenantid}');
      response.end(JSON.stringify({ ...((await document.json()) as object), issuer }));
    } else if (url.endsWith('?yes')) {
      const accountId = this.account.sub;
      const grant = new provider.Grant({ accountId, clientId: CLIENT.client_id });
      grant.addOIDCScope('openid email');
      const result = { select_account: {}, login: { accountId }, consent: { grantId: await grant.save() } };
      await provider.interactionFinished(request, response, result);
    } else if (url.endsWith('?no')) {
      await provider.interactionFinished(request, response, { error: 'access_denied' });
    } else if (url.startsWith('/choose/')) {
      response.setHeader('content-type', 'text/html').end('<a href="?yes">Allow</a> <a href="?no">Deny</a>');
    } else {
      await provider.callback()(
        Object.assign(request, { originalUrl: url, url: url.slice(path.length) }),
        response,
      );
    }
  }
}
