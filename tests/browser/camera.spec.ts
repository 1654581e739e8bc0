import type { Page } from '@playwright/test';
import { chromiumWith } from './support/chromium.ts';
import { CAFE } from './support/demo.ts';
import { expect, test } from './support/fixtures.ts';
import { expectAccessible, setHidden } from './support/page.ts';

test.use({ launchOptions: chromiumWith('--use-fake-device-for-media-stream=device-count=2') });

/** The name of the camera whose picture is on screen, if it is live. */
function liveCamera(page: Page) {
  return page.locator('video').evaluate(({ srcObject }: HTMLVideoElement) => {
    const track = (srcObject as MediaStream | null)?.getVideoTracks()[0];
    return track?.readyState === 'live' ? track.label : undefined;
  });
}

test('the chosen camera is remembered, and reopened after the phone took it away', async ({ staff }) => {
  const { page } = staff;
  await staff.signIn(CAFE);
  await page.getByLabel('Camera').selectOption('fake_device_1');
  await expect.poll(() => liveCamera(page)).toBe('fake_device_1');
  await page.reload();
  await expect.poll(() => liveCamera(page)).toBe('fake_device_1');

  await setHidden(page, true);
  await page.locator('video').evaluate(({ srcObject }: HTMLVideoElement) => {
    for (const track of (srcObject as MediaStream).getTracks()) track.stop();
  });
  expect(await liveCamera(page)).toBeUndefined();
  await setHidden(page, false);
  await expect.poll(() => liveCamera(page)).toBe('fake_device_1');
});

test('a denied camera is explained, and opens once it is allowed', async ({ staff }) => {
  const { page } = staff;
  await page.context().clearPermissions();
  await staff.signIn(CAFE);
  await expect(page.getByText('The camera is blocked.')).toBeVisible();
  await expectAccessible(page);

  await page.context().grantPermissions(['camera']);
  await page.getByRole('button', { name: 'Try again' }).click();
  await expect(staff.aim).toBeVisible();
  await expect.poll(() => liveCamera(page)).toBe('fake_device_0');
});
