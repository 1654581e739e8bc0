import { readFile } from 'node:fs/promises';
import { devices } from '@playwright/test';
import { Console } from './support/console.ts';
import { ALMOST_THERE, CAFE, CAR_WASH } from './support/demo.ts';
import { test as base, expect } from './support/fixtures.ts';
import { expectAccessible } from './support/page.ts';
import { codeInPass, GoogleWallet, qrPicture } from './support/wallets.ts';

const OFFER = { name: 'Keep your card to hand' };

const test = base.extend<{ google: GoogleWallet }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  google: ({}, use) => use(new GoogleWallet()),
  serverOptions: async ({ google }, use) => {
    await use({ env: await google.start() });
    google.stop();
  },
});

test.describe('on an iPhone', () => {
  test.use({ userAgent: devices['iPhone 13'].userAgent });

  test('the offered pass is stamped by the camera, until its member cancels it', async ({
    page,
    member,
    staff,
    camera,
  }) => {
    await member.join(CAR_WASH.slug, '+27821110001');
    await expect(page.getByRole('region', OFFER)).toContainText('test certificate');
    await expectAccessible(page);
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      member.press('Add to Apple Wallet'),
    ]);
    const code = codeInPass(await readFile(await download.path()));
    await expect(page.getByRole('region', OFFER)).toBeHidden();

    await staff.signIn(CAR_WASH);
    camera.show(qrPicture(code));
    await member.expectStamps(1, 10);
    camera.showNothing();

    await member.follow('Your account');
    await expect(page.getByRole('button', { name: 'Cancel pass' })).toBeVisible();
    await expectAccessible(page);
    await member.press('Cancel pass');
    await expect(page.getByText('That pass no longer works.')).toBeVisible();
    await staff.page.reload();
    await expect(staff.aim).toBeVisible();
    await staff.scanByKeyboard(code);
    await expect(staff.result).toContainText('That isn’t one of this shop’s cards.');
  });
});

test.describe('on Android', () => {
  test.use({ userAgent: devices['Pixel 7'].userAgent });

  test('the offered pass is stamped by the camera, and Google is told', async ({
    page,
    member,
    staff,
    camera,
    google,
  }) => {
    await page.route('https://pay.google.com/**', (route) => route.fulfill({ body: 'Saved' }));
    await member.join(CAR_WASH.slug, ALMOST_THERE);
    await member.press('Add to Google Wallet');
    await expect(page).toHaveURL(/^https:\/\/pay\.google\.com\/gp\/v\/save\/ey/);

    await staff.signIn(CAR_WASH);
    camera.show(qrPicture(google.code()));
    await expect(staff.button('Redeem')).toBeVisible();
    await expect.poll(() => google.object.loyaltyPoints?.balance.string).toBe('10/10');
  });

  test('the owner switches passes on, places a branch, and cancels a lost pass', async ({
    page,
    member,
    elsewhere,
  }) => {
    const owner = new Console(elsewhere.page);
    await member.join(CAFE.slug, '(202) 555-0143', 'Ana');
    await expect(page.getByRole('region', OFFER)).not.toContainText('Wallet');

    await owner.signInAsOwner(CAFE.slug, '/settings/offline');
    await owner.page.getByLabel('Offer the card as a wallet pass').check();
    await expectAccessible(owner.page);
    await owner.press('Use these choices');
    await expect(page.getByRole('button', { name: 'Add to Google Wallet' })).toBeVisible();
    await member.press('Use the home screen instead');
    await expect(page.getByRole('region', OFFER)).toContainText('Add to Home screen');

    await owner.page.goto(`/v/${CAFE.slug}/admin/branches`);
    await owner.press(/^Edit/);
    await owner.fill({ Coordinates: 'Fifth and Elm' });
    await owner.press('Save');
    await owner.expectProblem('Coordinates', /latitude and longitude/);
    await owner.fill({ Coordinates: '40.7484, -73.9857' });
    await owner.press('Save');
    await expect(owner.dialog).toBeHidden();

    const headers = { 'X-Vendor': CAFE.slug };
    const pass = await (await page.request.get('/api/v1/me/passes/apple', { headers })).body();
    expect(pass.toString('latin1')).toContain('"longitude":-73.9857');
    await owner.page.goto(`/v/${CAFE.slug}/admin/members`);
    await owner.follow('Ana');
    await expect(owner.page.getByRole('heading', { name: 'Wallet passes' })).toBeVisible();
    await owner.press('Revoke their passes');
    await owner.confirm('Revoke their passes');
    await expect(owner.page.getByRole('heading', { name: 'Wallet passes' })).toBeHidden();
    expect(await (await page.request.get('/api/v1/me/passes', { headers })).json()).toMatchObject({
      passes: [],
    });
  });
});
