import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { ses } from '../mocks/aws.ts';
import { Mailbox } from '../mocks/mailbox.ts';
import { smtpSink } from '../mocks/smtp.ts';
import { Child, type Environment } from '../support/child.ts';
import { LOOPBACK, type Transport, overHttp, serve } from '../support/http.ts';
import { binary, scratchFolder } from '../support/paths.ts';
import { SECRETS, SETTINGS, STAMPS_ON_A_CARD, vendor } from './settings.ts';
import { Shop } from './shop.ts';

interface Choices {
  provider?: 'SES' | 'SMTP';
  stampsOnACard?: number;
  otherVendors?: object[];
  settings?: Environment;
}

interface Running {
  child: Child;
  transport: Transport;
  databasePort: number;
}

async function launch(folder: string, env: Environment): Promise<Running> {
  const flags = ['--port', '0', '--data', join(folder, 'data'), '--seed', join(folder, 'vendors.json')];
  const child = await Child.start([binary('regulars'), 'serve', ...flags, '--trusted-proxy', LOOPBACK], env);
  const port = Number(await child.printed(/Listening on http:\S+:(\d+)\n/));
  const databasePort = Number(await child.printed(/database on http:\S+:(\d+)\n/));
  return { child, transport: overHttp(port), databasePort };
}

async function mailSettings(provider: Choices['provider'], mailbox: Mailbox): Promise<Environment> {
  if (provider === 'SES') return { AWS_ENDPOINT_URL_SESV2: (await serve(ses(mailbox))).origin };
  const port = String(await smtpSink(mailbox));
  return { EMAIL_PROVIDER: 'SMTP', SMTP_HOST: LOOPBACK, SMTP_PORT: port, SMTP_TLS: 'NONE' };
}

/** `regulars serve` without the demo, on a fresh folder. `shop` is its first vendor. */
export class Server {
  readonly shop: Shop;

  private constructor(
    private readonly folder: string,
    readonly env: Environment,
    readonly mailbox: Mailbox,
    public running: Running,
  ) {
    this.shop = new Shop((call) => this.running.transport(call), mailbox);
  }

  static async start(choices: Choices = {}): Promise<Server> {
    const { provider = 'SES', stampsOnACard = STAMPS_ON_A_CARD, otherVendors = [], settings } = choices;
    const [folder, mailbox] = [scratchFolder('server'), new Mailbox()];
    writeFileSync(join(folder, 'vendors.json'), JSON.stringify([vendor(stampsOnACard), ...otherVendors]));
    const env = { ...SETTINGS, ...SECRETS, ...settings, ...(await mailSettings(provider, mailbox)) };
    return new Server(folder, env, mailbox, await launch(folder, env));
  }

  get data(): string {
    return join(this.folder, 'data');
  }

  async startAgain(): Promise<void> {
    this.running = await launch(this.folder, this.env);
  }
}
