import { ALMOST_THERE, CAR_WASH } from './support/demo.ts';
import { expect, test } from './support/fixtures.ts';
import { expectAccessible } from './support/page.ts';

const ADMIN_PIN = '739164';

test.use({ serverOptions: { cooldownMinutes: 30 } });

test('an undo is seen on both sides, lifts the cooldown, and is offered for five minutes', async ({
  member,
  staff,
}) => {
  const { clock } = staff.page;
  const scan = async () => staff.scanByKeyboard(await member.qrText(CAR_WASH.slug));
  await clock.install();
  await Promise.all([member.join(CAR_WASH.slug, '082 555 0101', 'Ada'), staff.signIn(CAR_WASH)]);

  await scan();
  await expect(staff.result).toHaveText('StampedAda1/10');
  await member.expectStamps(1, 10);
  await scan();
  await expect(staff.result).toContainText('next in 30 minutes');
  await clock.fastForward('04:00');
  await expect(staff.result).toBeEmpty();
  await staff.page.reload();
  await expect(staff.lastAction).toContainText('Ada1 stamp');

  // The second half of a double tap lands on Keep.
  await staff.button('Undo').dblclick();
  await expect(staff.button('Yes, undo')).toBeHidden();
  await staff.undo();
  await expect(staff.result).toHaveText('UndoneAda0/101 stamp taken off');
  await expect(staff.lastAction).toBeHidden();
  await member.expectStamps(0, 10);
  await expect(member.history).toHaveText([/^Stamp undone.*Corrects/, /^Stamp/]);

  await scan();
  await expect(staff.result).toHaveText('StampedAda1/10');
  await expect(staff.lastAction).toBeVisible();
  await clock.fastForward('03:00');
  await staff.page.reload();
  await expect(staff.lastAction).toBeVisible();
  await clock.fastForward('02:00');
  await expect(staff.lastAction).toBeHidden();
});

test('without the member’s phone, a stamper stamps and only an admin redeems', async ({ member, staff }) => {
  const problem = staff.page.getByRole('alert');
  await Promise.all([member.join(CAR_WASH.slug, ALMOST_THERE), staff.signIn(CAR_WASH)]);

  await staff.press('Forgotten phone');
  await staff.lookUp('0009');
  await expect(problem).toContainText('That isn’t a whole phone number or email.');
  await staff.lookUp('nobody@example.com');
  await expect(problem).toContainText('No member has that number or email.');
  await expect(staff.result).toBeEmpty();
  await expectAccessible(staff.page);

  await staff.lookUp('082 111 0009');
  await expect(staff.result).toContainText('Member foundThandi Nkosi9/10');
  await staff.press('Add a stamp');
  await expect(staff.result).toContainText('Card full');
  await expect(staff.result).toContainText('Redeeming without their phone needs an admin.');
  await expect(staff.button('Redeem')).toBeHidden();

  const stored = () => staff.page.evaluate(() => JSON.stringify([localStorage, sessionStorage]));
  await expect.poll(stored).toContain('Thandi');
  await staff.press('Sign out');
  await expect.poll(stored).not.toContain('Thandi');
  await staff.enterPin(ADMIN_PIN);
  await staff.press('Forgotten phone');
  await staff.lookUp(ALMOST_THERE);
  await staff.press('Redeem');
  await expect(staff.result).toHaveText('Reward redeemedThandi NkosiA free full wash');
  await expect(member.history.nth(0)).toHaveText(/^Reward.*A free full washBy staff, without your phone$/);
  await expect(member.history.nth(1)).toHaveText(/^Stamp.*By staff, without your phone$/);
});
