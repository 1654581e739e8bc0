import { Client } from './client.js';
import { type Options, RegularsError } from './http.js';
import type { CodeRequest, CodeSent, ResendRequest, Session, SignedIn } from './types.js';

/** A mail gateway may add something after the token. */
const LINK_TOKEN = /^#(([\da-f-]{36})\.[\w-]{43})/;

export interface BrowserOptions extends Options {
  /** `localStorage` by default, since a link opens in another tab. */
  storage?: Pick<Storage, 'getItem' | 'setItem' | 'removeItem'>;
}

export interface OpenedLink {
  /** If this browser did not ask for the link, wait for a tap before signing in, so that a mail scanner spends nothing. */
  askedHere: boolean;
  /** Give the code from the same message if the first try fails with the reason `code_required`. */
  signIn: (code?: string) => Promise<SignedIn>;
}

type Kept = 'member_token' | 'device_token' | 'otp_id' | 'link_binding';

/** One person's sign-in, remembered between pages and tabs. */
export class BrowserClient {
  readonly #client: Client;
  readonly #options: BrowserOptions;

  constructor(options: BrowserOptions) {
    this.#client = new Client(options);
    this.#options = options;
  }

  /** Send it to your own server, which checks it with `Client.checkSession`. */
  get token(): string | null {
    return this.#read('member_token');
  }

  async requestCode(request: CodeRequest): Promise<CodeSent> {
    const device_token = this.#read('device_token') ?? undefined;
    const sent = await this.#client.requestCode({ device_token, ...request });
    this.#keep({ otp_id: sent.otp_id, link_binding: sent.link_binding });
    return sent;
  }

  async resendCode(changes: Omit<ResendRequest, 'otp_id'> = {}): Promise<CodeSent> {
    return this.#client.resendCode({ ...changes, otp_id: this.#pending() });
  }

  /** For the code that was last asked for. */
  async verifyCode(code: string): Promise<SignedIn> {
    const proof = { otp_id: this.#pending(), otp_code: code, link_binding: this.#read('link_binding') };
    return this.#enter(await this.#client.verifyCode(proof));
  }

  /** The link that opened this page, if one did. Its secret is taken out of the address at once. */
  takeLink(): OpenedLink | null {
    const [, link_token, otp_id] = LINK_TOKEN.exec(location.hash) ?? [];
    if (!link_token || !otp_id) return null;
    history.replaceState(history.state, '', location.href.replace(/#.*/, ''));
    const link_binding = this.#read('otp_id') === otp_id ? this.#read('link_binding') : null;
    return {
      askedHere: link_binding !== null,
      signIn: async (otp_code) =>
        this.#enter(
          await (otp_code === undefined
            ? this.#client.verifyLink({ link_token, link_binding })
            : this.#client.verifyCode({ otp_id, otp_code, link_binding })),
        ),
    };
  }

  /** Who is signed in, as the API sees it now. */
  session(): Promise<Session | null> {
    return this.#client.checkSession(this.token);
  }

  /** The token is forgotten even if the API cannot be told. That failure is then thrown. */
  async signOut(): Promise<void> {
    const { token } = this;
    this.#keep({ member_token: null });
    if (token) await this.#client.signOut(token);
  }

  #enter(signedIn: SignedIn) {
    const { member_token, device_token } = signedIn;
    this.#keep({ member_token, device_token, otp_id: null, link_binding: null });
    return signedIn;
  }

  #pending() {
    const id = this.#read('otp_id');
    if (id) return id;
    throw new RegularsError(400, {
      code: 'OTP_INVALID',
      reason: 'expired',
      message: 'Ask for a code first.',
    });
  }

  /** Looked up late, so that a module which makes a client can also be loaded on a server. */
  get #storage() {
    return this.#options.storage ?? localStorage;
  }

  #key(name: string) {
    return `regulars:${this.#options.vendor}:${name}`;
  }

  #read(name: Kept) {
    return this.#storage.getItem(this.#key(name));
  }

  #keep(values: Partial<Record<Kept, string | null>>) {
    for (const [name, value] of Object.entries(values)) {
      if (value) this.#storage.setItem(this.#key(name), value);
      else this.#storage.removeItem(this.#key(name));
    }
  }
}
