// A code on its way, whatever it is for. Moments are by this device's clock, so that a wrong clock cancels out.

import { useState } from 'preact/hooks';
import { api, reply, vendorPath } from '../../api/client.ts';
import type { Schemas } from '../../api/types.ts';
import type { remembered } from '../../lib/storage.ts';

export type Channel = Schemas['Channel'];

export interface SentCode {
  id: string;
  channel: Channel;
  destination: string;
  hasLink: boolean;
  expiresAt: number;
  resendAt: number;
  changeChannelAt: number;
}

export function inSeconds(seconds: number): number {
  return Date.now() + seconds * 1000;
}

export function sentCode(sent: Schemas['CodeSent']): SentCode {
  return {
    id: sent.otp_id,
    channel: sent.channel,
    destination: sent.masked_destination,
    hasLink: Boolean(sent.link_expires_in_seconds),
    expiresAt: inSeconds(sent.expires_in_seconds),
    resendAt: inSeconds(sent.resend_after_seconds),
    changeChannelAt: inSeconds(sent.change_channel_after_seconds),
  };
}

export async function resendCode(otp_id: string, channel?: Channel): Promise<SentCode> {
  const body = { otp_id, channel };
  return sentCode(
    await reply(api.POST('/api/v1/vendors/{slug}/members/otp/resend', { ...vendorPath, body })),
  );
}

/**
 * State that stays on the device until its code expires, because a phone may discard the tab while its owner
 * reads the message.
 */
export function useKeptStep<Step extends { sent: SentCode }>(kept: ReturnType<typeof remembered<Step>>) {
  const [step, setStep] = useState(() => {
    const found = kept.read();
    if (found && found.sent.expiresAt > Date.now()) return found;
    kept.clear();
    return undefined;
  });
  function keep(next: Step | undefined) {
    if (next) kept.write(next);
    else kept.clear();
    setStep(next);
  }
  return [step, keep] as const;
}
