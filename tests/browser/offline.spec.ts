import { ALMOST_THERE, CAR_WASH } from './support/demo.ts';
import { expect, test } from './support/fixtures.ts';
import { expectAccessible, waitUntilCached } from './support/page.ts';

test('offline, the card opens with its last count and no QR code', async ({
  page,
  context,
  member,
  server,
}) => {
  const offline = page.getByText('Offline', { exact: true });
  await member.join(CAR_WASH.slug, ALMOST_THERE);
  await waitUntilCached(page);

  await context.setOffline(true);
  await expect(offline).toBeVisible();
  await expect(member.qr).toBeHidden();
  await context.setOffline(false);
  await expect(member.qr).toBeVisible();
  await expect(offline).toBeHidden();

  // With the server gone and the browser's own cache empty, only the service worker can open the page.
  await server.stop();
  await (await context.newCDPSession(page)).send('Network.clearBrowserCache');
  await page.reload();
  await member.expectStamps(9, 10);
  await expect(offline).toBeVisible();
  await expect(member.qr).toBeHidden();
  await expectAccessible(page);

  await page.goto('/');
  await expectAccessible(page);
  await page.getByRole('navigation', { name: 'Your cards' }).getByRole('link').click();
  await member.expectStamps(9, 10);
});

test('after sign-out, nothing of the member opens offline', async ({ page, member, server }) => {
  await member.join(CAR_WASH.slug, ALMOST_THERE);
  await waitUntilCached(page);
  await page.getByRole('button', { name: 'Sign out' }).click();
  await expect(page.getByLabel('Mobile number')).toBeVisible();

  await server.stop();
  await page.goto(`/v/${CAR_WASH.slug}/card`);
  await expect(page.getByRole('heading', { name: 'Offline' })).toBeVisible();
  await expect(page.locator('.stamp')).toHaveCount(0);
});

test('offline, staff can neither stamp nor redeem nor sign in', async ({ member, staff, server }) => {
  const { page } = staff;
  const redeem = page.getByRole('button', { name: 'Redeem' });
  await member.join(CAR_WASH.slug, ALMOST_THERE);
  await staff.signIn(CAR_WASH);
  await waitUntilCached(page);
  await staff.scanByKeyboard(await member.qrText(CAR_WASH.slug));
  await expect(redeem).toBeEnabled();

  await page.context().setOffline(true);
  await expect(redeem).toBeDisabled();
  await page.getByRole('button', { name: 'Not now' }).click();
  await staff.scanByKeyboard(await member.qrText(CAR_WASH.slug));
  await expect(page.getByText('Stamping is paused')).toBeVisible();
  await expectAccessible(page);
  await page.context().setOffline(false);
  await expect(staff.aim).toBeVisible();
  expect(staff.stampRequests).toHaveLength(1);

  await server.stop();
  await page.reload();
  await expect(page.getByText('Offline', { exact: true })).toBeVisible();
  await expect(page.getByLabel('Enter your PIN')).toBeDisabled();
});
