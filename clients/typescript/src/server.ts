import { Client } from './client.js';
import type { Options } from './http.js';
import type { CodeRequest, CodeSent, MemberReference, ResendRequest } from './types.js';

export interface ServerOptions extends Options {
  /** A key with the scope `sign_in:write`. It must never reach a browser. */
  apiKey: string;
}

/** Adds what a server can do with an API key. `customerIp` is the address that the customer reached it from. */
export class ServerClient extends Client {
  readonly #apiKey: string;

  constructor({ apiKey, ...options }: ServerOptions) {
    super(options);
    this.#apiKey = apiKey;
  }

  /** `reference` fills `{reference}` in the owner's wording of the email. */
  requestCodeFor(customerIp: string, request: CodeRequest & { reference?: string }): Promise<CodeSent> {
    return this.#post('otp/request', { ...request, customer_ip: customerIp });
  }

  resendCodeFor(customerIp: string, request: ResendRequest): Promise<CodeSent> {
    return this.#post('otp/resend', { ...request, customer_ip: customerIp });
  }

  /** Signs the member out everywhere. */
  endSessions(member: MemberReference): Promise<{ member_id: string }> {
    return this.#post('sessions/end', { member });
  }

  #post<Reply>(path: string, body: object): Promise<Reply> {
    return this.http.call('POST', `/integrations/${path}`, body, this.#apiKey);
  }
}
