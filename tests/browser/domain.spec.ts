import { CAR_WASH } from './support/demo.ts';
import { expect, test } from './support/fixtures.ts';
import { vendorWith } from './support/vendors.ts';

// Chromium takes any name under `localhost` to mean this machine.
const DOMAIN = 'club.localhost';
const program = {
  stamps_required: 5,
  reward_title: 'A free swim',
  reward_description: 'Any day.',
  terms_text: 'One a visit.',
};
const club = vendorWith('harbour-club', { preset: 'portal' }, { domain: DOMAIN, program });
test.use({ serverOptions: { vendors: [club] } });

test('on its own domain a vendor’s pages are at the root, and the browser never names its slug', async ({
  page,
  member,
  server,
}) => {
  const origin = server.origin.replace('127.0.0.1', DOMAIN);
  const sent: string[] = [];
  page.on('request', (request) =>
    sent.push(JSON.stringify([request.url(), request.headers(), request.postData()])),
  );

  await page.goto(origin);
  await page.getByLabel('Mobile number').fill('07400 123456');
  await member.pressAndTypeCode();
  await expect(member.qr).toBeVisible();
  await expect(page).toHaveURL(`${origin}/card`);
  await member.press('Sign out');
  await expect(page).toHaveURL(`${origin}/login`);

  await page.goto(`${origin}/account`);
  await member.press('Use email');
  await page.getByLabel('Email address').fill('ada@example.com');
  await member.pressForMessage('Send me a code');
  await expect(member.codeField).toBeVisible();
  const link = await member.latestLink();
  expect(link.split('#')[0]).toBe(`${origin}/login/verify`);
  await page.goto(link);
  await expect(member.account).toBeVisible();
  await expect(page).toHaveURL(`${origin}/account`);

  expect(sent.join()).toContain('/api/v1/vendors/-/members/link/verify');
  expect(sent.filter((request) => request.includes(club.slug))).toEqual([]);
});

test('another vendor’s session and pages do not exist there', async ({ page, context, member, server }) => {
  const origin = server.origin.replace('127.0.0.1', DOMAIN);
  await member.join(CAR_WASH.slug, '082 555 0101');
  const cookies = await context.cookies();
  await context.addCookies(cookies.map((cookie) => ({ ...cookie, domain: DOMAIN })));

  await page.goto(`${origin}/card`);
  await expect(page.getByRole('heading', { name: 'Join or sign in' })).toBeVisible();
  await expect(page.getByRole('heading', { name: 'Harbour Club' })).toBeVisible();
  const askAsCarWash = () =>
    page.evaluate(
      async (slug) => (await fetch('/api/v1/me', { headers: { 'X-Vendor': slug } })).status,
      CAR_WASH.slug,
    );
  expect(await askAsCarWash()).toBe(401);
  await page.goto(`${origin}/v/${CAR_WASH.slug}/card`);
  await expect(page.getByRole('heading', { name: 'Nothing here' })).toBeVisible();

  await page.goto(`/v/${CAR_WASH.slug}/card`);
  expect(await askAsCarWash()).toBe(200);
});
