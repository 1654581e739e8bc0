import { readFileSync } from 'node:fs';

import { secretArn, secretsManager, ses, sns } from '../mocks/aws.ts';
import type { Certificates } from '../mocks/certificates.ts';
import { type DatabaseUse, databaseProxy } from '../mocks/database-proxy.ts';
import { Instance } from '../mocks/runtime-api.ts';
import type { Environment } from '../support/child.ts';
import { type Call, type Handler, serve } from '../support/http.ts';
import { binary } from '../support/paths.ts';
import type { Server } from './server.ts';
import { ORIGIN_SECRET, SECRETS, SETTINGS, SLUG } from './settings.ts';
import { Shop } from './shop.ts';

/** Each function's secrets, as template.yaml gives them. */
const SECRETS_OF = {
  stamp: ['JWT_SECRET', 'TOKEN_SIGNING_SECRET'],
  redeem: ['JWT_SECRET', 'TOKEN_SIGNING_SECRET'],
  me: ['JWT_SECRET', 'TOKEN_SIGNING_SECRET'],
  'verify-otp': ['JWT_SECRET', 'OTP_PEPPER'],
  'request-otp': ['OTP_PEPPER'],
};

export type FunctionName = keyof typeof SECRETS_OF;
export const FUNCTIONS = Object.keys(SECRETS_OF) as FunctionName[];

interface GatewayEvent {
  headers: Record<string, string>;
}

/** The function's sample event, for our vendor, with the call's credentials and body. */
function eventFor(name: FunctionName, call: Call) {
  const text = readFileSync(`events/${name}.json`, 'utf8').replaceAll('corner-cafe', SLUG);
  const sample = JSON.parse(text) as GatewayEvent;
  const edge = {
    'x-regulars-origin-secret': ORIGIN_SECRET,
    ...(call.from && { 'x-regulars-viewer-ip': call.from }),
  };
  return { ...sample, headers: { ...sample.headers, ...call.headers, ...edge }, body: call.body };
}

/** What surrounds the functions in production, with a server's embedded DynamoDB as the database. */
export class Cloud {
  readonly databaseUse: DatabaseUse = { calls: 0, itemsRead: 0 };
  /** Time with at least one request inside a mock or the database. TLS handshakes are not part of it. */
  busyMs = 0;
  env: Environment = {};
  private inFlight = 0;
  private busySince = 0;

  private constructor(private readonly server: Server) {}

  /** Without certificates, everything is plain HTTP. */
  static async around(server: Server, certificates?: Certificates): Promise<Cloud> {
    const cloud = new Cloud(server);
    // A port each, because on AWS the services cannot share a connection.
    const at = async (handler: Handler) => (await serve(cloud.timed(handler), certificates?.identity)).origin;
    cloud.env = {
      AWS_ENDPOINT_URL_DYNAMODB: await at(databaseProxy(server.running.databasePort, cloud.databaseUse)),
      AWS_ENDPOINT_URL_SECRETS_MANAGER: await at(secretsManager({ ...SECRETS, ORIGIN_SECRET })),
      AWS_ENDPOINT_URL_SNS: await at(sns(server.mailbox)),
      AWS_ENDPOINT_URL_SESV2: await at(ses(server.mailbox)),
      ...(certificates && { SSL_CERT_FILE: certificates.small.file }),
    };
    return cloud;
  }

  prepare(name: FunctionName, more: Environment = {}): Promise<Instance> {
    const arns = [...SECRETS_OF[name], 'ORIGIN_SECRET'].map((it) => [`${it}_ARN`, secretArn(it)] as const);
    const env = {
      ...SETTINGS,
      METRICS_NAMESPACE: 'Regulars/bench',
      ...Object.fromEntries(arns),
      ...this.env,
    };
    return Instance.prepare([binary(name)], { ...env, ...more });
  }

  /** A shop that one function serves, and so is good for that function's step only. */
  shopOn(name: FunctionName, instance: Instance): Shop {
    return new Shop((call) => instance.invoke(eventFor(name, call)), this.server.mailbox);
  }

  async keepWarm(name: FunctionName): Promise<{ instance: Instance; shop: Shop }> {
    const instance = await this.prepare(name);
    return { instance, shop: this.shopOn(name, instance) };
  }

  private timed(handler: Handler): Handler {
    return async (...request) => {
      if (this.inFlight++ === 0) this.busySince = performance.now();
      try {
        await handler(...request);
      } finally {
        if (--this.inFlight === 0) this.busyMs += performance.now() - this.busySince;
      }
    };
  }
}
