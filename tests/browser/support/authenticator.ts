import type { CDPSession, Page } from '@playwright/test';

/** Chromium's virtual authenticator, as a phone that has a screen lock. */
export class Authenticator {
  private constructor(
    private readonly session: CDPSession,
    private readonly authenticatorId: string,
  ) {}

  static async of(page: Page) {
    const session = await page.context().newCDPSession(page);
    await session.send('WebAuthn.enable');
    const { authenticatorId } = await session.send('WebAuthn.addVirtualAuthenticator', {
      options: {
        protocol: 'ctap2',
        ctap2Version: 'ctap2_1',
        transport: 'internal',
        hasResidentKey: true,
        hasUserVerification: true,
        isUserVerified: true,
      },
    });
    return new Authenticator(session, authenticatorId);
  }

  async passkeys() {
    const { authenticatorId } = this;
    return (await this.session.send('WebAuthn.getCredentials', { authenticatorId })).credentials;
  }

  async spoilSignatures(isBogusSignature: boolean) {
    const { authenticatorId } = this;
    await this.session.send('WebAuthn.setResponseOverrideBits', { authenticatorId, isBogusSignature });
  }

  /** Plays the choice in the browser's list, which the virtual authenticator does not show. */
  async willPick(page: Page, name: string) {
    const passkey = (await this.passkeys()).find(({ userName }) => userName?.startsWith(name));
    if (!passkey) throw new Error(`No passkey is named ${name}`);
    await page.evaluate((id) => {
      const get = CredentialsContainer.prototype.get.bind(navigator.credentials);
      const allowCredentials = [
        { type: 'public-key' as const, id: Uint8Array.from(atob(id), (it) => it.charCodeAt(0)) },
      ];
      navigator.credentials.get = (options) =>
        get({ ...options, publicKey: options?.publicKey && { ...options.publicKey, allowCredentials } });
    }, passkey.credentialId);
  }
}

/** The virtual authenticator answers autofill at once. Without it, a sign-in page waits for its button. */
export async function withoutAutofill(page: Page) {
  await page.addInitScript(() =>
    Reflect.set(PublicKeyCredential, 'isConditionalMediationAvailable', undefined),
  );
}
