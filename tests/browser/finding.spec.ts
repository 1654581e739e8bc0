import { devices } from '@playwright/test';
import { ALMOST_THERE, CAFE, CAR_WASH } from './support/demo.ts';
import { expect, test } from './support/fixtures.ts';
import { expectAccessible } from './support/page.ts';

const OFFER = { name: 'Keep your card to hand' };

test('the home page lists the cards that this browser holds, until sign-out', async ({ page, member }) => {
  const cards = page.getByRole('navigation', { name: 'Your cards' }).getByRole('link');
  await member.join(CAFE.slug, '(202) 555-0143');
  await member.join(CAR_WASH.slug, ALMOST_THERE);
  await page.goto('/');
  await expect(cards).toHaveText([/Acme Car Wash9 of 10 stamps/, /Corner Cafe0 of 3 stamps/]);
  await expectAccessible(page);

  await cards.first().click();
  await member.expectStamps(9, 10);
  await expect(page.getByRole('region', OFFER)).toBeHidden();
  await member.press('Sign out');
  await expect(page.getByLabel('Mobile number')).toBeVisible();
  await page.goto('/');
  await expect(cards).toHaveText([/Corner Cafe/]);
});

test.describe('on an iPhone', () => {
  test.use({ userAgent: devices['iPhone 13'].userAgent });

  test('the way to the home screen is shown after joining, and not again', async ({ page, member }) => {
    const offer = page.getByRole('region', OFFER);
    await member.join(CAFE.slug, '(202) 555-0143');
    await expect(offer).toContainText('Tap Share');
    await expectAccessible(page);
    await member.press('Got it');
    await page.reload();
    await expect(member.qr).toBeVisible();
    await expect(offer).toBeHidden();
  });
});

test.describe('on Android', () => {
  test.use({ userAgent: devices['Pixel 7'].userAgent });

  test('the browser’s own prompt is held back, and opened by the offer', async ({ page, member }) => {
    await member.join(CAFE.slug, '(202) 555-0143');
    await expect(page.getByRole('region', OFFER)).toBeVisible();
    const wasLetThrough = await page.evaluate(() => {
      const prompt = () => Promise.resolve((document.title = 'Prompted'));
      return dispatchEvent(Object.assign(new Event('beforeinstallprompt', { cancelable: true }), { prompt }));
    });
    expect(wasLetThrough).toBe(false);
    await member.press('Add to home screen');
    await expect(page).toHaveTitle('Prompted');
    await expect(page.getByRole('region', OFFER)).toBeHidden();
  });
});
