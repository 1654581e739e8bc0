import { CAFE } from './support/demo.ts';
import { expect, test } from './support/fixtures.ts';
import { countCalls, expectAccessible } from './support/page.ts';

test('a customer joins, is stamped through the camera, redeems, and gets a new card', async ({
  member,
  staff,
  camera,
}) => {
  const cameraOpenings = await countCalls(staff.page, 'MediaDevices.getUserMedia');
  const vibrations = await countCalls(staff.page, 'Navigator.vibrate');
  const notes = await countCalls(staff.page, 'AudioScheduledSourceNode.start');
  await staff.signIn(CAFE);
  await expect(staff.aim).toBeVisible();
  await expectAccessible(staff.page);

  await member.join(CAFE.slug, '(202) 555-0143', 'Ada Lovelace');
  await member.expectStamps(0, 3);

  for (const count of [1, 2]) {
    camera.show(await member.qr.screenshot());
    await expect(staff.result).toHaveText(`StampedAda Lovelace${count}/3`);
    camera.showNothing();
    await member.expectStamps(count, 3);
    await expect(member.page.locator('.stamp.fresh')).toHaveCount(count);
    await expect(staff.result).toBeEmpty();
  }

  camera.show(await member.qr.screenshot());
  await expect(staff.result).toContainText('Card full');
  await expect(member.page.getByText('Your reward is ready!')).toBeVisible();
  await expectAccessible(staff.page);

  // The phone stays in view and shows its next code. That must not stamp the new card.
  await staff.page.getByRole('button', { name: 'Redeem' }).click();
  await expect(staff.result).toContainText('Reward redeemed');
  await member.expectStamps(0, 3);
  camera.show(await member.qr.screenshot());
  await expect(staff.result).toBeEmpty();

  await expect(member.page.getByText('Here’s a new card')).toBeVisible();
  await expect(member.page.getByRole('listitem')).toHaveText([/^Reward/, /^Stamp/, /^Stamp/, /^Stamp/]);
  await expectAccessible(member.page);
  expect(staff.stampRequests).toHaveLength(3);
  expect(cameraOpenings()).toBe(1);
  expect(vibrations()).toBe(4);
  expect(notes()).toBeGreaterThanOrEqual(4);
});
