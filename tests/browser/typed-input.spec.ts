// What people really type and paste, and what mail gateways make of links.

import { Console } from './support/console.ts';
import { CAFE, CAR_WASH } from './support/demo.ts';
import { expect, test } from './support/fixtures.ts';
import { expectAccessible } from './support/page.ts';
import { vendorWith } from './support/vendors.ts';

const ADA = 'ada@example.com';

test('an address in capitals opens the shop, and an unknown one says so', async ({ page }) => {
  await page.goto('/V/CORNER-CAFE/LOGIN?branch=A');
  await expect(page.getByLabel('Mobile number')).toBeVisible();
  await expect(page).toHaveURL('/v/corner-cafe/login?branch=A');
  await page.goto('/corner-cafe');
  await expect(page.getByRole('heading', { name: 'Nothing here' })).toBeVisible();
});

for (const [what, mark] of [
  ['escaped', '%23'],
  ['dropped', ''],
] as const) {
  test(`a link whose # was ${what} signs in`, async ({ member, elsewhere }) => {
    await member.askForCode(CAR_WASH.slug, ADA);
    await elsewhere.page.goto((await member.latestLink()).replace('#', mark));
    await expect(elsewhere.page).toHaveURL(`/v/${CAR_WASH.slug}/login/verify`);
    await elsewhere.press('Sign in');
    await expect(elsewhere.qr).toBeVisible();
  });
}

test('a link without its fragment asks for the code', async ({ page, member, elsewhere }) => {
  const code = await member.askForCode(CAR_WASH.slug, ADA);
  const link = (await member.latestLink()).replace(/#.*/, '');
  await elsewhere.page.goto(link);
  await expect(elsewhere.page.getByRole('alert')).toContainText('on the page where you asked for it');

  await page.goto(link);
  await expect(member.codeField).toHaveAccessibleDescription(/damaged on its way/);
  await expectAccessible(page);
  await member.codeField.fill(code);
  await expect(member.qr).toBeVisible();
});

test('a link whose secret was altered asks for the code in any browser', async ({ member, elsewhere }) => {
  const code = await member.askForCode(CAR_WASH.slug, ADA);
  await elsewhere.page.goto((await member.latestLink()).toUpperCase());
  await elsewhere.press('Sign in');
  await elsewhere.codeField.fill(code);
  await expect(elsewhere.qr).toBeVisible();
});

test('an owner’s mangled link signs in, or asks for the code', async ({ page, context, elsewhere }) => {
  const owner = new Console(page);
  async function askForLink() {
    await owner.press('Email me a code');
    await owner.fill({ 'Email address': `owner@${CAFE.slug}.example` });
    await owner.pressForMessage('Send the code');
    return owner.latestLink();
  }
  await page.goto(`/v/${CAFE.slug}/admin`);
  const other = new Console(elsewhere.page);
  await other.page.goto((await askForLink()).replace('#', '%23'));
  await other.press('Continue');
  await other.expectPage('Activity');

  await owner.press('Start again');
  await page.reload();
  const tab = new Console(await context.newPage());
  await tab.page.goto((await askForLink()).replace(/#.*/, ''));
  await tab.expectAccessiblePage('Owner sign-in');
  await tab.codeField.fill(await owner.latestCode());
  await tab.expectPage('Activity');
});

test.describe('at a shop with a number in its name', () => {
  test.use({ serverOptions: { vendors: [vendorWith('taxi', {}, { trading_name: 'Taxi 202020' })] } });

  for (const way of ['pasted', 'inserted by the keyboard']) {
    test(`the whole text, ${way}, gives the code`, async ({ page, context, member }) => {
      await context.grantPermissions(['clipboard-read', 'clipboard-write']);
      await member.askForCode('taxi', '07400 123456');
      const text = (await member.inbox())[0]?.text ?? '';
      expect(text).toContain('Taxi 202020');
      await page.evaluate((message) => navigator.clipboard.writeText(message), text);
      await (way === 'pasted' ? page.keyboard.press('ControlOrMeta+V') : page.keyboard.insertText(text));
      await expect(member.account).toBeVisible();
    });
  }
});

test('a whole number is read in the console’s language', async ({ page }) => {
  const owner = new Console(page);
  await owner.signInAsOwner(CAFE.slug, '/settings/sign-in');
  const budget = page.locator('input[name=emails]');
  await budget.fill('1,5');
  await budget.press('Enter');
  await expect(budget).toHaveAccessibleDescription(/Use a whole number/);

  await page.evaluate((slug) => localStorage.setItem(`${slug}:language`, '"de"'), CAFE.slug);
  await page.reload();
  await budget.fill('1.000');
  await Promise.all([page.waitForResponse(/sign-in-policy/), budget.press('Enter')]);
  await page.reload();
  await expect(budget).toHaveValue('1000');
});
