import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import type { Page } from '@playwright/test';
import { ServerClient, verifyWebhook } from '../../clients/typescript/src/index.js';
import { Console, DEMO_PASSWORD } from './support/console.ts';
import { CAFE, CAR_WASH } from './support/demo.ts';
import { expect, test as base } from './support/fixtures.ts';
import type { Member } from './support/member.ts';
import { startOwnPages } from './support/own-pages.ts';
import { expectAccessible } from './support/page.ts';

const SLUG = 'bakery';
const ANA = 'ana@example.com';
const SITES = 'Websites that may use this sign-in';
const LINK_PAGE = 'Page that sign-in links open (optional)';

const test = base.extend<{ example: string }>({
  example: async ({ server }, use) => {
    const { origin, stop } = await startOwnPages(server.origin, SLUG);
    await use(origin);
    await stop();
  },
});

test.use({ serverOptions: { env: { WEBHOOKS_ALLOW_LOOPBACK: 'true' } } });

async function askForLink(customer: Member) {
  await customer.page.getByLabel('Email address').fill(ANA);
  await customer.pressForMessage('Send me a link');
  await expect(customer.page.getByLabel('Code')).toBeVisible();
  return customer.latestLink();
}

const expectSignedIn = (page: Page) => expect(page.getByRole('status')).toHaveText(`Signed in as ${ANA}`);

test('a new shop’s own app signs people in with the packed client, by a link that returns to it', async ({
  page,
  elsewhere: customer,
  example,
}) => {
  const owner = new Console(page);
  await page.goto('/owner/signup');
  await owner.fill({
    'Business name': 'Bakery',
    'Email address': 'zoe@bakery.example',
    Password: 'rye and caraway',
  });
  await owner.pressAndTypeCode('Create my account');
  await owner.expectPage('What are you setting up?');

  // Until its site is listed, the app is told what to do.
  await customer.page.goto(example);
  await customer.page.getByLabel('Email address').fill(ANA);
  await customer.press('Send me a link');
  await expect(customer.page.getByRole('alert')).toContainText(
    `${example} is one of the allowed_origins of bakery`,
  );

  await page.goto(`/v/${SLUG}/admin/settings/sign-in`);
  await owner.fill({ [SITES]: 'https://*.example.com' });
  await owner.press('Save');
  await owner.expectProblem(SITES, /A \* is not allowed/);
  await owner.fill({ [SITES]: example, [LINK_PAGE]: 'https://example.com/' });
  await owner.press('Save');
  await owner.expectProblem(LINK_PAGE, /one of the websites that you listed/);
  await owner.fill({ [LINK_PAGE]: example });
  await owner.press('Save');
  await expect(page.getByText('Saved', { exact: true })).toBeVisible();

  // In the browser that asked, the link needs no tap, and the waiting tab moves on too.
  const link = await askForLink(customer);
  expect(link).toContain(`${example}/signed-in#`);
  const tab = await customer.page.context().newPage();
  await tab.goto(link);
  await expectSignedIn(tab);
  expect(tab.url()).toBe(`${example}/signed-in`);
  await tab.close();
  await expectSignedIn(customer.page);
  await customer.page.getByLabel('Your note').fill('Two loaves');
  await customer.press('Save');
  await expect(customer.page.getByRole('status')).toHaveText('Saved.');
  await expectAccessible(customer.page);

  // The app's server believes the token only until sign-out.
  const token = await customer.page.evaluate(() => localStorage.getItem('regulars:bakery:member_token'));
  const note = () =>
    page.request.get(`${example}/note`, { headers: { Authorization: `Bearer ${String(token)}` } });
  expect(await (await note()).text()).toBe('Two loaves');
  await customer.press('Sign out');
  await expect(customer.page.getByLabel('Email address')).toBeVisible();
  expect((await note()).status()).toBe(401);

  // Any other browser waits for a tap, and the code still works where it was asked for.
  await page.goto(await askForLink(customer));
  await owner.press('Continue signing in');
  await expect(page.getByLabel('Your note')).toHaveValue('Two loaves');
  await customer.page.getByLabel('Code').fill(await customer.latestCode());
  await customer.press('Sign in');
  await expectSignedIn(customer.page);

  // The shop's hosted page keeps its own links, whatever the default.
  await customer.askForCode(SLUG, 'rui@example.com');
  expect(await customer.latestLink()).toContain(`/v/${SLUG}/login/verify#`);
});

test('a server asks for codes, checks tokens and webhooks, and ends sessions', async ({
  server,
  member,
  request,
}) => {
  const received: [Buffer, IncomingHttpHeaders][] = [];
  const receiver = createServer((delivery, response) => {
    void buffer(delivery).then((body) => response.end(() => received.push([body, delivery.headers])));
  }).listen(0, '127.0.0.1');
  await once(receiver.unref(), 'listening');
  const post = async (path: string, data: object, token = '') => {
    const response = await request.post(`/api/v1${path}`, {
      data,
      headers: { Authorization: `Bearer ${token}` },
    });
    await expect(response).toBeOK();
    return (await response.json()) as Record<'token' | 'api_key' | 'secret', string>;
  };
  const owner = await post('/owners/password/login', {
    email: `owner@${CAFE.slug}.example`,
    password: DEMO_PASSWORD,
  });
  const { api_key } = await post('/admin/api-keys', { name: 'App', scopes: ['sign_in:write'] }, owner.token);
  const url = `http://127.0.0.1:${(receiver.address() as AddressInfo).port}/`;
  const { secret } = await post('/admin/webhooks', { url, events: ['member.signed_in'] }, owner.token);
  const at = (vendor: string) => new ServerClient({ url: server.origin, vendor, apiKey: api_key });
  const cafe = at(CAFE.slug);

  const { otp_id } = await cafe.requestCodeFor('203.0.113.7', { email: ANA });
  await expect(cafe.resendCodeFor('203.0.113.7', { otp_id })).rejects.toMatchObject({
    status: 429,
    code: 'RATE_LIMITED',
    reason: 'resend_wait',
  });
  const { member_token, member: ana } = await cafe.verifyCode({
    otp_id,
    otp_code: await member.latestCode(),
  });
  expect((await cafe.checkSession(member_token))?.member.email).toBe(ANA);
  expect(await at(CAR_WASH.slug).checkSession(member_token)).toBeNull();
  for (const token of [owner.token, 'not\na token', undefined])
    expect(await cafe.checkSession(token)).toBeNull();

  await expect.poll(() => received).toHaveLength(1);
  expect(await Promise.all(received.map((delivery) => verifyWebhook(secret, ...delivery)))).toMatchObject([
    { type: 'member.signed_in', data: { member_id: ana.member_id, method: 'code' } },
  ]);

  await cafe.endSessions({ member_id: ana.member_id });
  expect(await cafe.checkSession(member_token)).toBeNull();
  await cafe.signOut(member_token);
});

test('an owner words the sign-in email beside its preview', async ({ page, elsewhere: customer }) => {
  const owner = new Console(page);
  await owner.signInAsOwner(CAFE.slug, '/settings/email');
  const preview = page.getByRole('region', { name: 'Preview' });
  await expect(preview).toContainText('Sign in to Corner Cafe');

  await owner.fill({ Subject: 'Your coffee at {business_name}', Greeting: 'Hello {name},' });
  await owner.press('Save');
  await owner.expectProblem('Greeting', /\{name\} is not a variable\. You can use .*\{member_name\}/);
  await owner.fill({ Greeting: '<b>Hello</b> {member_name},' });
  await expect(preview.getByText('<b>Hello</b> Alex Morgan,')).toBeVisible();
  await expect(preview.getByText('123456', { exact: true })).toHaveCSS('font-size', '34px');
  await owner.expectAccessiblePage('Settings');

  // What is typed survives a look at another language.
  await owner.field('Language of the email').selectOption('de');
  await expect(owner.field('Subject')).toHaveValue('');
  await owner.field('Language of the email').selectOption('en');
  await owner.press('Save');
  await expect(owner.field('Language of the email')).toContainText('English (your wording)');

  await customer.askForCode(CAFE.slug, ANA, 'Ana');
  expect((await customer.inbox())[0]).toMatchObject({
    subject: 'Your coffee at Corner Cafe',
    text: expect.stringMatching(/^<b>Hello<\/b>,\n/),
  });
});

test('the API reference can be searched and linked to, and loads nothing from elsewhere', async ({
  page,
  server,
}) => {
  const origins = new Set<string>();
  page.on('request', (request) => origins.add(new URL(request.url()).origin));
  const main = page.getByRole('main');

  await page.goto('/api/docs');
  await page.getByRole('searchbox').fill('otp verify');
  await expectAccessible(page);
  await page
    .getByRole('navigation')
    .getByRole('link', { name: /^POST Sign in with a code$/ })
    .click();
  await expect(page.getByRole('heading', { level: 1 })).toBeFocused();
  await expect(main).toContainText(`curl -X POST "${server.origin}/api/v1/vendors/$SLUG/members/otp/verify"`);
  await main.getByText('Fields of member').click();
  await expect(main.getByText('email_verified', { exact: true })).toBeVisible();
  await expectAccessible(page);

  await page.goto('/api/docs#member_signed_in');
  await expect(main).toContainText('"method": "link"');
  expect([...origins]).toEqual([server.origin]);
});
