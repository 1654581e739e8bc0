import { expect, test } from './support/fixtures.ts';
import { expectAccessible, waitUntilCached } from './support/page.ts';
import { adminApi, checkedIn, HARBOUR, HARBOUR_ADMIN, harbourWith } from './support/shop.ts';
import { Staff } from './support/staff.ts';

const DAY_MS = 86_400_000;
const rules = { offline_code_days: 7, offline_scans: true, printed_cards: true, cooldown_minutes: 30 };

test.use({ serverOptions: { vendors: [harbourWith(rules)] } });

test('a phone with no signal and a wrong clock is stamped through the camera, for its stated days', async ({
  page,
  context,
  member,
  staff,
  camera,
}) => {
  const phoneTime = Date.now() - 400 * DAY_MS;
  await page.clock.setSystemTime(phoneTime);
  await member.join(HARBOUR.slug, 'ada@example.com', 'Ada');
  await waitUntilCached(page);
  await staff.signIn(HARBOUR);

  await context.setOffline(true);
  await page.reload();
  await expect(page.getByText('Works without a connection until')).toBeVisible();
  await expectAccessible(page);
  camera.show(await member.qr.screenshot());
  await expect(staff.result).toHaveText('StampedAda1/3');
  expect(staff.stampRequests[0]?.postData()).toMatch(/"K[A-Z0-9]{87}"/);

  const shown = await member.qrPicture();
  await page.clock.setSystemTime(phoneTime + 6 * DAY_MS);
  await expect.poll(() => member.qrPicture()).not.toBe(shown);
  await page.clock.setSystemTime(phoneTime + 8 * DAY_MS);
  await expect(page.getByText('Your code will be back')).toBeVisible();

  await context.setOffline(false);
  await member.expectStamps(1, 3);
  await member.press('Sign out');
  await expect(page.getByLabel('Mobile number')).toBeVisible();
  expect(await page.evaluate(() => Object.keys(localStorage).join())).not.toContain('offline-key');
});

test('50 scans wait on two devices through a reload, and each lands once or is shown as refused', async ({
  page,
  staff: till,
  elsewhere,
}) => {
  const admin = await adminApi(page);
  const { cards } = await admin<{ cards: { qr_text: string }[] }>('/admin/printed-cards', { count: 44 });
  const codes = cards.map(({ qr_text }) => qr_text);
  for (const [index, qr_text] of codes.entries())
    await admin('/staff/enrol', { qr_text, name: `Guest ${index}` });

  const door = new Staff(elsewhere.page);
  await door.page.clock.setSystemTime(Date.now() + 90 * DAY_MS);
  // Six people are scanned at both.
  const devices = [
    { staff: till, account: HARBOUR, queue: codes.slice(0, 25) },
    { staff: door, account: HARBOUR_ADMIN, queue: codes.slice(19) },
  ];
  for (const { staff, account, queue } of devices) {
    await staff.signIn(account);
    await checkedIn(staff.page);
    await waitUntilCached(staff.page);
    await staff.page.context().setOffline(true);
    for (const [index, code] of queue.entries()) {
      if (index === 12) {
        await staff.page.reload();
        await expect(staff.page.getByText('12 scans are waiting')).toBeVisible();
        await expect(staff.button('Sign out')).toBeDisabled();
      }
      await staff.scanAtOnce(code);
      await expect(staff.page.getByText(new RegExp(`^${index + 1} scans? (is|are) waiting`))).toBeVisible();
    }
  }
  await expect(door.result).toContainText('Scan saved');
  await expectAccessible(door.page);

  // The later scans arrive first.
  for (const { page: device } of [door, till]) {
    await device.context().setOffline(false);
    await expect(device.getByText('waiting to be sent')).toBeHidden({ timeout: 60_000 });
  }
  await expect(door.page.getByText('gave no stamp')).toBeHidden();
  await till.page.reload();
  await till.page.getByText('6 saved scans gave no stamp').click();
  await expect(till.page.getByRole('listitem')).toHaveText(
    [19, 20, 21, 22, 23, 24].map((guest) => new RegExp(`^Guest ${guest} .*too close to another stamp`)),
  );
  await expectAccessible(till.page);
  await till.press('Clear this list');
  await expect(till.page.getByText('gave no stamp')).toBeHidden();

  const { entries } = await admin<{ entries: { member_name: string; received_at: string | null }[] }>(
    '/admin/ledger?limit=100',
  );
  expect(entries.map(({ member_name }) => member_name).sort()).toEqual(
    codes.map((_, index) => `Guest ${index}`).sort(),
  );
  expect(entries.filter(({ received_at }) => !received_at)).toEqual([]);
});

test('a stamp whose reply is lost waits, outlasts the shift, and counts once', async ({ member, staff }) => {
  const { page } = staff;
  await member.join(HARBOUR.slug, 'ada@example.com', 'Ada');
  await staff.signIn(HARBOUR);
  await checkedIn(page);
  await page.context().route('**/staff/stamp', async (route) => {
    await route.fetch();
    await route.abort();
  });
  await page.context().route('**/staff/queued-stamp', (route) => route.abort());
  await staff.scanAtOnce(await member.qrText(HARBOUR.slug));
  await expect(staff.result).toContainText('Scan saved');

  await page.request.post('/api/v1/staff/logout', { headers: { 'X-Vendor': HARBOUR.slug } });
  await page.context().unrouteAll();
  await expect(page.getByText('You were signed out')).toBeVisible();
  await expect(page.getByText('1 scan is waiting')).toBeVisible();
  await staff.enterPin(HARBOUR_ADMIN.pin);
  await expect(page.getByText('1 scan is waiting')).toBeHidden();
  await expect(page.getByText('gave no stamp')).toBeHidden();
  await member.expectStamps(1, 3);
});
