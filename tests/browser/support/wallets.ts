import { createHmac, generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { correction, generate, mode } from 'lean-qr';
import { toPngBuffer } from 'lean-qr/extras/node_export';

interface LoyaltyObject {
  loyaltyPoints?: { balance: { string: string } };
  rotatingBarcode?: {
    valuePattern: string;
    totpDetails: { periodMillis: string; parameters: { key: string; valueLength: number }[] };
  };
}

/** Keeps the latest object that it is sent. The scenarios judge the requests themselves. */
export class GoogleWallet {
  object: LoyaltyObject = {};
  private readonly server = createServer((request, response) => {
    const answer = () => response.end('{"access_token": "granted"}');
    if (!request.url?.includes('loyaltyObject')) return void answer();
    void json(request).then((body) => {
      this.object = body as LoyaltyObject;
      answer();
    });
  });

  /** Gives the settings that lead a server here. */
  async start() {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    const url = `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
    const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
    const private_key = privateKey.export({ type: 'pkcs8', format: 'pem' });
    const account = { client_email: 'wallet@cards.example', private_key, token_uri: `${url}/token` };
    return {
      GOOGLE_WALLET_ISSUER_ID: '1',
      GOOGLE_WALLET_BASE_URL: url,
      GOOGLE_WALLET_SERVICE_ACCOUNT: JSON.stringify(account),
    };
  }

  stop() {
    this.server.close().closeAllConnections();
  }

  /** What the phone shows now, by RFC 6238. */
  code() {
    if (!this.object.rotatingBarcode) throw new Error('Google has no barcode');
    const { valuePattern, totpDetails } = this.object.rotatingBarcode;
    const [now, step] = [Date.now(), Buffer.alloc(8)];
    step.writeUInt32BE(Math.floor(now / Number(totpDetails.periodMillis)), 4);
    return totpDetails.parameters.reduce(
      (code, { key, valueLength }, place) => {
        const mac = createHmac('sha1', Buffer.from(key, 'hex')).update(step).digest();
        const value = (mac.readUInt32BE(mac.readUInt8(19) % 16) & 0x7fffffff) % 10 ** valueLength;
        return code.replace(`{totp_value_${place}}`, String(value).padStart(valueLength, '0'));
      },
      valuePattern.replace('{totp_timestamp_seconds}', String(Math.floor(now / 1000))),
    );
  }
}

/** A `.pkpass` of ours is not compressed. */
export function codeInPass(file: Buffer) {
  const code = /"message":"(\w+)"/.exec(file.toString('latin1'))?.[1];
  if (!code) throw new Error('The pass has no barcode');
  return code;
}

/** In bytes, as a wallet may draw it, which is denser than the card page's own. */
export function qrPicture(text: string) {
  const code = generate(mode.ascii(text), { minCorrectionLevel: correction.M });
  return Buffer.from(toPngBuffer(code, { on: [0, 0, 0], off: [255, 255, 255], pad: 4, scale: 6 }));
}
