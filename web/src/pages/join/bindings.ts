// What shows that this browser asked for a link. Several may be out at once, and each outlives its code.

import type { Schemas } from '../../api/types.ts';
import { remembered } from '../../lib/storage.ts';
import { inSeconds } from './sent-code.ts';

interface Binding {
  id: string;
  secret: string;
  expiresAt: number;
  /** For asking again, should the link fail. */
  next?: string;
}

const bindings = remembered<Binding[]>('link-bindings');

export const forgetBindings = bindings.clear;

export function keepBinding(sent: Schemas['CodeSent'], next: string | undefined) {
  const { otp_id: id, link_binding: secret, link_expires_in_seconds: seconds } = sent;
  if (!secret) return;
  const live = bindings.read()?.filter(({ expiresAt }) => expiresAt > Date.now()) ?? [];
  bindings.write([...live, { id, secret, next, expiresAt: inSeconds(seconds ?? 0) }]);
}

export function bindingFor(otpId: string): Binding | undefined {
  return bindings.read()?.find(({ id }) => id === otpId);
}

export function latestBinding(): Binding | undefined {
  return bindings.read()?.pop();
}
