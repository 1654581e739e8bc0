import type { Page } from '@playwright/test';
import { PNG } from 'pngjs';
import { ALMOST_THERE, CAFE, CAR_WASH } from './support/demo.ts';
import { expect, test } from './support/fixtures.ts';
import { countCalls, setHidden, watchRequests } from './support/page.ts';

test('one browser holds two vendors’ cards, and signing out of one leaves the other', async ({
  page,
  member,
}) => {
  await member.join(CAR_WASH.slug, ALMOST_THERE);
  await member.join(CAFE.slug, '202 555 0143', 'Ada Lovelace');
  await member.expectStamps(0, 3);
  const stored = () => page.evaluate(() => JSON.stringify([localStorage, sessionStorage]));
  expect(await stored()).toContain('Ada Lovelace');

  await page.getByRole('button', { name: 'Sign out' }).click();
  await expect(page.getByLabel('Mobile number')).toHaveValue('');
  expect(await stored()).not.toMatch(/Ada Lovelace|0143/);
  await page.goto(`/v/${CAFE.slug}/card`);
  await expect(page.getByLabel('Mobile number')).toBeVisible();

  // Scanning the poster again leads to the card, even after the browser has dropped its storage.
  await page.evaluate(() => localStorage.clear());
  await page.goto(`/v/${CAR_WASH.slug}`);
  await member.expectStamps(9, 10);
  await expect(member.qr).toBeVisible();
});

test('the QR code is black on white with four modules of margin, and keeps the screen on', async ({
  page,
  member,
}) => {
  const wakeLocks = await countCalls(page, 'WakeLock.request');
  await page.emulateMedia({ colorScheme: 'dark' });
  await member.join(CAR_WASH.slug, ALMOST_THERE);

  const picture = PNG.sync.read(Buffer.from((await member.qrPicture()).split(',')[1] ?? '', 'base64'));
  const pixels: string[] = picture.data.toString('hex').match(/.{8}/g) ?? [];
  expect(new Set(pixels)).toEqual(new Set(['000000ff', 'ffffffff']));
  expect(pixels.indexOf('000000ff')).toBe(4 * picture.width + 4);
  await expect(member.qr).toBeInViewport({ ratio: 1 });

  await expect.poll(wakeLocks).toBe(1);
  await setHidden(page, true);
  await expect(member.qr).toBeHidden();
  await setHidden(page, false);
  await expect.poll(wakeLocks).toBe(2);
});

test.describe('on a phone whose clock is years out', () => {
  let polls = 0;
  let repliesRead: () => Promise<void>;

  test.beforeEach(async ({ page, member }) => {
    repliesRead = await watchRequests(page);
    await page.clock.install({ time: '2041-01-01' });
    await member.join(CAR_WASH.slug, ALMOST_THERE);
    await page.clock.pauseAt((await page.evaluate(() => Date.now())) + 5000);
    await repliesRead();
    await expect(member.qr).toBeVisible();
    page.on('request', (request) => request.url().includes('/me/card?') && polls++);
  });

  /** Lets the page's time pass a second at a time, each reply arriving in between. Returns the polls made. */
  async function pass(page: Page, seconds: number, eachSecond?: () => Promise<void>) {
    const before = polls;
    for (let second = 0; second < seconds; second++) {
      await page.clock.runFor(1000);
      await repliesRead();
      await eachSecond?.();
    }
    return polls - before;
  }

  test('a code holds still between polls, and is replaced before it expires', async ({ page, member }) => {
    const secondsShown = new Map<string, number>();
    await pass(page, 40, async () => {
      const picture = await member.qrPicture();
      secondsShown.set(picture, (secondsShown.get(picture) ?? 0) + 1);
    });
    expect(Math.max(...secondsShown.values())).toBeGreaterThan(10);
    expect(Math.max(...secondsShown.values())).toBeLessThan(28);
  });

  test('a code that cannot be renewed is withdrawn', async ({ page, member }) => {
    await page.route('**/me/card?*', (route) => route.abort());
    await pass(page, 30);
    await expect(member.qr).toBeHidden();
    await expect(page.getByText('Offline', { exact: true })).toBeVisible();
    await member.expectStamps(9, 10);
  });

  test('polling slows when idle, stops when hidden, and brings a new code on return', async ({
    page,
    member,
  }) => {
    expect(await pass(page, 12)).toBeGreaterThanOrEqual(4);
    await page.clock.fastForward('05:00');
    await repliesRead();
    await expect(member.qr).toBeVisible();
    expect(await pass(page, 12)).toBeLessThanOrEqual(2);

    const before = await member.qrPicture();
    await setHidden(page, true);
    await pass(page, 1);
    expect(await pass(page, 20)).toBe(0);

    await setHidden(page, false);
    await pass(page, 1);
    expect(await member.qrPicture()).not.toBe(before);
  });
});
