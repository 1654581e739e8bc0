import type { Schemas } from '../../api/types.ts';

export type OfflineKey = Omit<Schemas['OfflineKey'], 'server_time'>;

/** The text of the QR code at this time. */
export async function codeAt({ pattern, keys, digits, period_seconds }: OfflineKey, seconds: number) {
  const step = Math.floor(seconds / period_seconds);
  const values = await Promise.all(keys.map((key) => totp(key, step, digits)));
  return pattern
    .replace('{totp_timestamp_seconds}', String(step * period_seconds))
    .replace(/\{totp_value_(\d)\}/g, (_, place: string) => values[Number(place)] ?? '');
}

/** RFC 6238, with SHA-1. */
async function totp(hexKey: string, step: number, digits: number) {
  const bytes = Uint8Array.from(hexKey.match(/../g) ?? [], (pair) => parseInt(pair, 16));
  const key = await crypto.subtle.importKey('raw', bytes, { name: 'HMAC', hash: 'SHA-1' }, false, ['sign']);
  const counter = new DataView(new ArrayBuffer(8));
  counter.setUint32(4, step);
  const mac = new DataView(await crypto.subtle.sign('HMAC', key, counter));
  const value = mac.getUint32(mac.getUint8(19) & 0xf) & 0x7fffffff;
  return String(value % 10 ** digits).padStart(digits, '0');
}
