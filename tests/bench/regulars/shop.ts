import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';

import type { Mailbox } from '../mocks/mailbox.ts';
import { type Transport, ok } from '../support/http.ts';
import { newNetwork } from '../support/people.ts';
import { SLUG } from './settings.ts';

export const API = '/api/v1';
const VENDOR = `${API}/vendors/${SLUG}`;

export interface Card {
  card_id: string;
  stamps_count: number;
}

export interface Member {
  id: string;
  token: string;
}

export interface Staff {
  id: string;
  token: string;
}

export interface Challenge {
  otp_id: string;
  otp_code: string;
  from: string;
}

/** Sending the same scan again is a retry, as it is from the staff page. */
export interface Scan {
  member: Member;
  qrText: string;
  idempotencyKey: string;
}

export interface Stamp {
  memberId: string;
  staffId: string;
  card: Card;
  filledCard: boolean;
}

export const bearer = (token: string) => ({ authorization: `Bearer ${token}` });

/** What members and staff do. Each step throws unless it really succeeded. */
export class Shop {
  constructor(
    readonly transport: Transport,
    readonly mailbox: Mailbox,
  ) {}

  /** `to` is an email address or a phone number. */
  async requestCode(to: string): Promise<Challenge> {
    const [from, json] = [newNetwork(), to.includes('@') ? { email: to } : { phone_e164: to }];
    const call = { method: 'POST', path: `${VENDOR}/members/otp/request`, from, json };
    const { otp_id } = await ok<{ otp_id: string }>(this.transport, call);
    return { otp_id, otp_code: await this.mailbox.take(to), from };
  }

  async verifyCode({ from, ...json }: Challenge): Promise<Member> {
    const call = { method: 'POST', path: `${VENDOR}/members/otp/verify`, from, json };
    const reply = await ok<{ member: { member_id: string }; member_token?: string }>(this.transport, call);
    assert(reply.member_token, 'A sign-in gave no session.');
    return { id: reply.member.member_id, token: reply.member_token };
  }

  async signIn(to: string): Promise<Member> {
    return this.verifyCode(await this.requestCode(to));
  }

  async startShift(pin: string): Promise<Staff> {
    const call = { method: 'POST', path: `${VENDOR}/staff/login`, from: newNetwork(), json: { pin } };
    const reply = await ok<{ staff: { staff_id: string }; staff_token: string }>(this.transport, call);
    return { id: reply.staff.staff_id, token: reply.staff_token };
  }

  async showCard(member: Member): Promise<Scan> {
    const reply = await ok<{ member: { member_id: string }; rotating_token: { qr_text: string } }>(
      this.transport,
      { method: 'GET', path: `${API}/me/card`, headers: bearer(member.token) },
    );
    assert.equal(reply.member.member_id, member.id);
    return { member, qrText: reply.rotating_token.qr_text, idempotencyKey: randomUUID() };
  }

  async stamp(staff: Staff, scan: Scan): Promise<Stamp> {
    const reply = await this.atCounter<{ card: Card; redeem_token: string | null }>('stamp', staff, scan);
    assert.equal(reply.result, 'STAMPED');
    return {
      memberId: scan.member.id,
      staffId: staff.id,
      card: reply.card,
      filledCard: !!reply.redeem_token,
    };
  }

  async redeem(staff: Staff, scan: Scan): Promise<void> {
    assert.equal((await this.atCounter('redeem', staff, scan)).result, 'REDEEMED');
  }

  /** Shows the card, has it stamped, and takes the reward if that fills it. */
  async visit(staff: Staff, member: Member): Promise<void> {
    const stamp = await this.stamp(staff, await this.showCard(member));
    if (stamp.filledCard) await this.redeem(staff, await this.showCard(member));
  }

  private async atCounter<Body>(action: string, staff: Staff, scan: Scan) {
    const reply = await ok<Body & { result: string; member: { member_id: string } }>(this.transport, {
      method: 'POST',
      path: `${API}/staff/${action}`,
      headers: { ...bearer(staff.token), 'idempotency-key': scan.idempotencyKey },
      json: { member_rotating_token: scan.qrText },
    });
    assert.equal(reply.member.member_id, scan.member.id);
    return reply;
  }
}
