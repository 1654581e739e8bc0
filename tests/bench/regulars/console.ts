import { ok } from '../support/http.ts';
import { OWNER } from './settings.ts';
import { API, type Card, type Shop, type Staff, bearer } from './shop.ts';

export interface LedgerEntry {
  type: 'STAMP' | 'REDEEM';
  member_id: string;
  card_id: string;
  staff_id: string | null;
  sequence: number;
  stamps: number;
}

export interface MemberRecord {
  member_id: string;
  card: Card | null;
}

const MOST_PAGES = 10_000;

/** The vendor's console, as its owner. */
export class Console {
  private constructor(
    private readonly shop: Shop,
    private readonly token: string,
  ) {}

  static async open(shop: Shop): Promise<Console> {
    const post = <Body>(step: string, json: unknown) =>
      ok<Body>(shop.transport, { method: 'POST', path: `${API}/owners/otp/${step}`, json });
    const { otp_id } = await post<{ otp_id: string }>('request', { email: OWNER });
    const { token } = await post<{ token: string }>('verify', {
      otp_id,
      otp_code: await shop.mailbox.take(OWNER),
    });
    return new Console(shop, token);
  }

  /** Adds a stamper, who then signs in. */
  async hire(name: string): Promise<Staff> {
    const { branches } = await this.call<{ branches: [{ branch_id: string }] }>('GET', 'branches');
    const staff = { name, role: 'STAMPER', branch_id: branches[0].branch_id };
    return this.shop.startShift((await this.call<{ pin: string }>('POST', 'staff', staff)).pin);
  }

  ledger(): Promise<LedgerEntry[]> {
    return this.everyPage('ledger', 'entries');
  }

  members(): Promise<MemberRecord[]> {
    return this.everyPage('members', 'members');
  }

  /** Sends a file that is all ASCII, and returns the import's path. */
  async upload(file: string): Promise<string> {
    type Import = { import_id: string; part_bytes: number; parts_missing: number[] };
    const begun = await this.call<Import>('POST', 'imports', {
      file_name: 'members.csv',
      bytes: file.length,
    });
    const path = `imports/${begun.import_id}`;
    for (const part of begun.parts_missing) {
      const reply = await this.shop.transport({
        method: 'PUT',
        path: `${API}/admin/${path}/parts/${part}`,
        headers: { ...bearer(this.token), 'content-type': 'application/octet-stream' },
        body: file.slice(part * begun.part_bytes, (part + 1) * begun.part_bytes),
      });
      if (reply.status !== 200) throw new Error(`Part ${part}: ${reply.status} ${reply.body}`);
    }
    return path;
  }

  private async everyPage<Item>(path: string, list: 'entries' | 'members'): Promise<Item[]> {
    const items: Item[] = [];
    const query = new URLSearchParams({ limit: '100' });
    for (let pages = 0; pages < MOST_PAGES; pages++) {
      type Page = Record<typeof list, Item[]> & { next_cursor: string | null };
      const page = await this.call<Page>('GET', `${path}?${query.toString()}`);
      items.push(...page[list]);
      if (!page.next_cursor) return items;
      query.set('cursor', page.next_cursor);
    }
    throw new Error(`The list of ${list} does not end.`);
  }

  call<Body>(method: string, path: string, json?: unknown): Promise<Body> {
    return ok(this.shop.transport, {
      method,
      path: `${API}/admin/${path}`,
      headers: bearer(this.token),
      json,
    });
  }
}
