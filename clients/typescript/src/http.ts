/** The gateway gives up at 30 seconds. */
const TIMEOUT_MS = 35_000;

export interface Options {
  /** The installation's address, such as `https://cards.example.com`. */
  url: string;
  /** The vendor's slug, as in `/v/{slug}`. */
  vendor: string;
  fetch?: typeof fetch;
}

interface Detail {
  code: string;
  message: string;
  field?: string;
  reason?: string;
  retry_after_seconds?: number;
  attempts_left?: number;
}

/** A refusal by the API. Where no answer of the API's came, `code` is `UNREACHABLE`. */
export class RegularsError extends Error {
  override readonly name = 'RegularsError';
  readonly code: string;
  readonly field?: string;
  readonly reason?: string;
  readonly retry_after_seconds?: number;
  readonly attempts_left?: number;

  constructor(
    /** 0 if there was no answer at all. */
    readonly status: number,
    { code, message, ...more }: Detail,
    options?: ErrorOptions,
  ) {
    super(message, options);
    this.code = code;
    Object.assign(this, more);
  }
}

export class Http {
  readonly members: string;
  readonly #api: string;
  readonly #options: Options;

  constructor(options: Options) {
    if (!options.vendor) throw new TypeError('Give the vendor’s slug as `vendor`.');
    this.#options = options;
    this.#api = new URL('/api/v1', options.url).href;
    this.members = `/vendors/${encodeURIComponent(options.vendor)}/members`;
  }

  async call<Reply>(method: 'GET' | 'POST', path: string, body?: object, token?: string): Promise<Reply> {
    const { vendor, fetch: send = fetch } = this.#options;
    const headers = {
      ...(body && { 'Content-Type': 'application/json' }),
      // With X-Vendor, another vendor's token or key is refused.
      ...(token && { Authorization: `Bearer ${token}`, 'X-Vendor': vendor }),
    };
    const request = {
      method,
      headers,
      body: body && JSON.stringify(body),
      signal: AbortSignal.timeout(TIMEOUT_MS),
    };
    const response = await send(this.#api + path, request).catch((cause: unknown) => {
      throw new RegularsError(0, { code: 'UNREACHABLE', message: this.#noAnswer() }, { cause });
    });

    const reply = (await response.json().catch(() => undefined)) as { error?: Detail } | undefined;
    if (response.ok && reply) return reply as Reply;
    const foreign = {
      code: 'UNREACHABLE',
      message: `${this.#api} answered ${response.status}, but not as Regulars does.`,
    };
    throw new RegularsError(response.status, reply?.error?.code ? reply.error : foreign);
  }

  /** A browser does not tell a page whether the network failed or its origin was refused. */
  #noAnswer() {
    const message = `No answer came from ${this.#api}.`;
    return typeof location === 'undefined'
      ? message
      : `${message} Check the connection, and that ${location.origin} is one of the allowed_origins of ${this.#options.vendor}.`;
  }
}
