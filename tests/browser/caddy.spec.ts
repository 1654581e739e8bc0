// `regulars serve` as an operator runs it: no demo, behind Caddy, sending by SMTP and looking up real DNS records.

import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:tls';
import { test as base, expect } from '@playwright/test';
import { freePort, startCaddy } from './support/caddy.ts';
import { chromiumWith } from './support/chromium.ts';
import { Console } from './support/console.ts';
import { startMailServer } from './support/mail-server.ts';
import { startNameServer } from './support/name-server.ts';
import { expectAccessible } from './support/page.ts';
import { startServer } from './support/server.ts';
import { vendorWith } from './support/vendors.ts';

const INSTALLATION = 'cards.regulars.test';
const SHOPS = [
  { slug: 'harbour-club', name: 'Harbour Club', domain: 'club.harbour.test' },
  { slug: 'mill-bakery', name: 'Mill Bakery', domain: 'cards.bakery.test' },
];

async function startMachine() {
  const port = await freePort();
  const [dns, mail, caddy] = await Promise.all([startNameServer(), startMailServer(), startCaddy(port)]);
  const origin = (host: string) => `https://${host}:${caddy.port}`;
  function stopParts() {
    dns.stop();
    mail.stop();
    return caddy.stop();
  }
  dns.pointHere(INSTALLATION);
  const server = await startServer({
    flags: ['--port', String(port), '--trusted-proxy', '127.0.0.1'],
    vendors: SHOPS.map(({ slug, name }) =>
      vendorWith(slug, { preset: 'app' }, { trading_name: name, owner: { email: `owner@${slug}.example` } }),
    ),
    env: {
      PUBLIC_URL: origin(INSTALLATION),
      EMAIL_FROM: `codes@${INSTALLATION}`,
      EMAIL_PROVIDER: 'SMTP',
      SMTP_HOST: '127.0.0.1',
      SMTP_PORT: String(mail.port),
      SMTP_TLS: 'NONE',
      AWS_REGION: 'us-east-1',
      AWS_ENDPOINT_URL: 'http://127.0.0.1:1',
      DNS_SERVER: dns.address,
      WEBHOOKS_ALLOW_LOOPBACK: 'true',
      SSL_CERT_FILE: caddy.rootCertificate,
    },
  }).catch((failure: unknown) => stopParts().then(() => Promise.reject(failure as Error)));

  /** The names in the certificate that Caddy shows for this one, once its chain has been verified. */
  async function certifiedNames(servername: string) {
    const ca = readFileSync(caddy.rootCertificate);
    const socket = connect({ host: '127.0.0.1', port: caddy.port, servername, ca });
    await once(socket, 'secureConnect');
    const { subjectaltname } = socket.getPeerCertificate();
    socket.destroy();
    return subjectaltname;
  }

  /** The first email to this address. */
  async function emailTo(address: string) {
    const find = () => mail.messages.find(({ to }) => to === address)?.text ?? '';
    await expect.poll(find).not.toBe('');
    return { text: find(), code: /code is: (\d{6})/.exec(find())?.[1] ?? '' };
  }
  return { dns, origin, certifiedNames, emailTo, stop: () => server.stop().then(stopParts) };
}

const test = base.extend<{ machine: Awaited<ReturnType<typeof startMachine>> }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  machine: async ({}, use) => {
    const machine = await startMachine();
    await use(machine);
    await machine.stop();
  },
});

test.use({
  launchOptions: chromiumWith(
    '--no-proxy-server',
    '--host-resolver-rules=MAP *.test 127.0.0.1, MAP * ~NOTFOUND',
  ),
  // The browser is not given Caddy's authority. The server's own check and `certifiedNames` verify the chain.
  ignoreHTTPSErrors: true,
  serviceWorkers: 'block',
});

test('two shops connect their own domains through Caddy, and a member signs in over HTTPS', async ({
  page,
  context,
  machine: { dns, origin, certifiedNames, emailTo },
}) => {
  const person = new Console(page);
  const panel = page.getByRole('region', { name: 'Your own domain' });

  for (const { slug, domain } of SHOPS) {
    await page.goto(`${origin(INSTALLATION)}/v/${slug}/admin/settings/domains`);
    await person.press('Email me a code');
    await person.fill({ 'Email address': `owner@${slug}.example` });
    await person.press('Send the code');
    await person.codeField.fill((await emailTo(`owner@${slug}.example`)).code);

    await person.fill({ 'Domain name': domain });
    await panel.getByRole('button', { name: 'Save' }).click();
    await expect(panel.getByRole('status')).toContainText('We have not seen the TXT record');
    await expect(certifiedNames(domain)).rejects.toThrow(/alert internal error/);

    const [name = '', value = ''] = await person.row('TXT').locator('code').allTextContents();
    dns.publish(name, value);
    await person.press(`Check the records: ${domain}`);
    await expect(panel.getByRole('status')).toContainText('does not lead to your pages yet');
    await expectAccessible(page);

    await expect(person.row('CNAME')).toContainText(INSTALLATION);
    dns.pointHere(domain);
    await person.press(`Check the records: ${domain}`);
    await expect(panel.getByRole('status')).toContainText(`Your pages are at ${domain}`);
    expect(await certifiedNames(domain)).toBe(`DNS:${domain}`);
  }

  for (const { name, domain } of SHOPS) {
    const reply = await page.goto(origin(domain));
    expect(reply?.headers()['strict-transport-security']).toBe('max-age=31536000');
    await expect(page.getByRole('heading', { name })).toBeVisible();
    await person.fill({ 'Email address': `ada@${domain}` });
    await person.press('Send me a code');
    const email = await emailTo(`ada@${domain}`);
    expect(email.text).toContain(`${origin(domain)}/login/verify#`);
    await person.codeField.fill(email.code);
    await expect(page).toHaveURL(`${origin(domain)}/account`);
    await expect(person.account).toBeVisible();
    const cookies = await context.cookies(origin(domain));
    expect(cookies.length > 0 && cookies.every(({ secure }) => secure)).toBe(true);
  }

  await expect(page.goto(origin('unknown.test'))).rejects.toThrow('ERR_SSL_PROTOCOL_ERROR');
});
