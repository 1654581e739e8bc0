import { CAR_WASH } from './support/demo.ts';
import { expect, test } from './support/fixtures.ts';
import { expectAccessible } from './support/page.ts';
import { vendorWith } from './support/vendors.ts';

const ADA = 'ada@example.com';
const HOME = `/v/${CAR_WASH.slug}`;

test('a scanner that renders the link spoils nothing, and the browser that asked needs no tap', async ({
  context,
  member,
  elsewhere: scanner,
}) => {
  await member.askForCode(CAR_WASH.slug, ADA);
  const link = await member.latestLink();

  const methods = new Set<string>();
  scanner.page.on('request', (request) => methods.add(request.method()));
  await scanner.page.request.head(link);
  await scanner.page.goto(link, { waitUntil: 'networkidle' });
  await expect(scanner.page.getByRole('button', { name: 'Sign in' })).toBeVisible();
  expect([...methods]).toEqual(['GET']);
  expect(await scanner.page.context().cookies()).toEqual([]);

  const tab = await context.newPage();
  await tab.goto(link);
  await expect(tab.getByRole('img', { name: 'Your QR code' })).toBeVisible();
  await expect(member.page).toHaveURL(`${HOME}/card`);
  const kept = await tab.evaluate(() => JSON.stringify([localStorage, sessionStorage]));
  expect(kept).not.toMatch(/link-|challenge/);
  await tab.goBack();
  expect(tab.url()).toBe('about:blank');
});

test('another browser needs one tap and leaves the code usable; the spent link offers a new one', async ({
  member,
  elsewhere,
}) => {
  const { page } = elsewhere;
  const code = await member.askForCode(CAR_WASH.slug, ADA);
  const link = await member.latestLink();

  await page.goto(link);
  await expect(page).toHaveURL(`${HOME}/login/verify`);
  await page.reload();
  await expect(page.getByRole('heading', { name: 'Sign in to Acme Car Wash' })).toBeVisible();
  await expectAccessible(page);
  await elsewhere.press('Sign in');
  await expect(elsewhere.qr).toBeVisible();

  await member.codeField.fill(code);
  await expect(member.qr).toBeVisible();

  await elsewhere.press('Sign out');
  await expect(page.getByLabel('Mobile number')).toBeVisible();
  await page.goto(link);
  await elsewhere.press('Sign in');
  await expect(page.getByRole('heading', { name: 'This link no longer works' })).toBeVisible();
  await expectAccessible(page);
  await elsewhere.press('Get a new link');
  await expect(page.getByRole('heading', { name: 'Join or sign in' })).toBeVisible();
});

test('a page that needs a session leads to sign-in and back, also through a link elsewhere', async ({
  page,
  member,
  elsewhere,
}) => {
  await page.goto(`${HOME}/account/phone`);
  await member.press('Use email');
  await page.getByLabel('Email address').fill(ADA);
  await member.pressForMessage('Send me a code');

  // An installed app reopens on the card, and must not lose the code step on its way back.
  await page.goto(`${HOME}/card`);
  await expect(member.codeField).toBeVisible();

  await elsewhere.page.goto(await member.latestLink());
  await elsewhere.press('Sign in');
  await expect(elsewhere.page.getByRole('heading', { name: 'Add a mobile number' })).toBeVisible();
  await member.codeField.fill(await member.latestCode());
  await expect(page).toHaveURL(`${HOME}/account/phone`);
});

test('a `next` outside the vendor’s pages is dropped, and signing in goes on', async ({ page, member }) => {
  await page.goto(`${HOME}/login?next=/v/corner-cafe/card`);
  await page.getByLabel('Mobile number').fill('082 555 0101');
  await member.pressAndTypeCode();
  await expect(page).toHaveURL(`${HOME}/card`);

  // Now signed in, the page itself judges `next`.
  for (const next of [
    '//other.invalid',
    'https://other.invalid',
    `${HOME}/../corner-cafe/card`,
    `${HOME}//other.invalid`,
  ]) {
    await page.goto(`${HOME}/login?next=${encodeURIComponent(next)}`);
    await expect(page).toHaveURL(`${HOME}/card`);
  }
});

test.describe('where a link opened elsewhere needs the code', () => {
  test.use({
    serverOptions: { vendors: [vendorWith('careful', { preset: 'portal', link_elsewhere: 'code' })] },
  });

  test('the link page asks for it, even after a link that was cut short', async ({ member, elsewhere }) => {
    const code = await member.askForCode('careful', ADA);
    const link = await member.latestLink();
    await elsewhere.page.goto(link.replace(/(#.{10}).*/, '$1'));
    await expect(elsewhere.page.getByRole('heading', { name: 'This link no longer works' })).toBeVisible();

    await elsewhere.page.goto(link);
    await expect(elsewhere.codeField).toHaveAccessibleDescription(/asked for in another browser/);
    await expectAccessible(elsewhere.page);
    await elsewhere.codeField.fill(code);
    await expect(elsewhere.account).toBeVisible();
  });
});
