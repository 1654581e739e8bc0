import { Http, type Options, RegularsError } from './http.js';
import type { CodeRequest, CodeSent, ResendRequest, Session, SignedIn } from './types.js';

/** What a JWT is made of. Anything else could not be sent as a header, and is nobody's token. */
const TOKEN = /^[\w.-]{1,2000}$/;

const SECOND_PROOF = {
  code: 'ROLE_FORBIDDEN',
  reason: 'second_proof_required',
  message:
    'This number had not been used here for a long time. Sign in with your email address, or ask the business to confirm your number.',
};

/** The calls that need no key. It remembers nothing, so one instance can serve every request of a server. */
export class Client {
  protected readonly http: Http;

  constructor(options: Options) {
    this.http = new Http(options);
  }

  /** Counts against the caller's IP address. A server uses `ServerClient.requestCodeFor`. */
  requestCode(request: CodeRequest): Promise<CodeSent> {
    return this.http.call('POST', `${this.http.members}/otp/request`, request);
  }

  resendCode(request: ResendRequest): Promise<CodeSent> {
    return this.http.call('POST', `${this.http.members}/otp/resend`, request);
  }

  verifyCode(proof: { otp_id: string; otp_code: string; link_binding?: string | null }): Promise<SignedIn> {
    return this.#verify('otp', proof);
  }

  /** `link_token` is what follows the `#` in the link. */
  verifyLink(proof: { link_token: string; link_binding?: string | null }): Promise<SignedIn> {
    return this.#verify('link', proof);
  }

  /** Whose token this is. `null` if it proves nobody: it is missing, over, another vendor's, or opens only a card. */
  async checkSession(token: string | null | undefined): Promise<Session | null> {
    if (!token || !TOKEN.test(token)) return null;
    return this.http
      .call<Session>('GET', `${this.http.members}/session`, undefined, token)
      .catch(nullIfNobody);
  }

  /** Ends one session. One that has already ended is no failure. */
  async signOut(token: string): Promise<void> {
    if (TOKEN.test(token)) await this.http.call('POST', '/me/logout', undefined, token).catch(nullIfNobody);
  }

  async #verify(by: 'otp' | 'link', proof: object): Promise<SignedIn> {
    const path = `${this.http.members}/${by}/verify`;
    const reply = await this.http.call<SignedIn & { card_only: boolean }>('POST', path, proof);
    // The number may have passed to someone else, whom an app must not take for this member.
    if (reply.card_only) throw new RegularsError(403, SECOND_PROOF);
    return reply;
  }
}

function nullIfNobody(error: unknown): null {
  if (error instanceof RegularsError && ['UNAUTHENTICATED', 'ROLE_FORBIDDEN'].includes(error.code))
    return null;
  throw error;
}
