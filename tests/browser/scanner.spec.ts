import { ALMOST_THERE, CAFE, CAR_WASH } from './support/demo.ts';
import { expect, test } from './support/fixtures.ts';
import { expectAccessible } from './support/page.ts';

test('a wrong PIN is explained, a shift survives a reload, and sign-out ends it', async ({ staff }) => {
  await staff.page.goto(`/v/${CAR_WASH.slug}/staff`);
  await staff.enterPin(CAFE.pin);
  await expect(staff.page.getByRole('alert')).toHaveText('That PIN isn’t right.');
  await expectAccessible(staff.page);

  await staff.enterPin(CAR_WASH.pin);
  await expect(staff.aim).toBeVisible();
  await staff.page.reload();
  await staff.page.getByRole('button', { name: 'Sign out' }).click();
  await expect(staff.page.getByLabel('Enter your PIN')).toBeVisible();
  await staff.page.reload();
  await expect(staff.page.getByLabel('Enter your PIN')).toBeVisible();
});

test.describe('with a new member at the counter', () => {
  test.beforeEach(async ({ member, staff }) => {
    await member.join(CAR_WASH.slug, '082 555 0101', 'Ada');
    await staff.signIn(CAR_WASH);
  });

  test('a dropped reply, a lost request and a gateway error end in exactly one stamp', async ({
    member,
    staff,
  }) => {
    const { page } = staff;
    // The route added last is met first.
    const throttled = { status: 429, json: { message: 'Too Many Requests' } };
    await page.route('**/staff/stamp', (route) => route.fulfill(throttled), { times: 1 });
    await page.route('**/staff/stamp', (route) => route.abort(), { times: 1 });
    await page.route('**/staff/stamp', (route) => route.fetch().then(() => route.abort()), { times: 1 });

    await staff.scanByKeyboard(await member.qrText(CAR_WASH.slug));
    await expect(staff.result).toHaveText('StampedAda1/10');
    await member.expectStamps(1, 10);
    await expect(member.page.getByRole('listitem')).toHaveCount(1);
    const keys = staff.stampRequests.map((request) => request.headers()['idempotency-key']);
    expect(keys).toEqual(Array(4).fill(keys[0]));
  });

  test('a scanner that types works with Caps Lock on, and on a French layout', async ({ member, staff }) => {
    await staff.scanByKeyboard((await member.qrText(CAR_WASH.slug)).toLowerCase());
    await expect(staff.result).toHaveText('StampedAda1/10');
    await expectAccessible(staff.page);

    // An American scanner's key presses, as a French computer reads them.
    const french = new Map(Array.from('AQWZM234567', (meant, index) => [meant, 'QAZW?é"\'(-è'[index]]));
    const keyboard = await staff.page.context().newCDPSession(staff.page);
    for (const meant of await member.qrText(CAR_WASH.slug)) {
      const code = /\d/.test(meant) ? `Digit${meant}` : `Key${meant}`;
      await keyboard.send('Input.dispatchKeyEvent', {
        type: 'keyDown',
        code,
        key: french.get(meant) ?? meant,
      });
    }
    await staff.page.keyboard.press('Enter');
    await expect(staff.result).toHaveText('StampedAda2/10');
  });

  test('a scanner that stalls halfway and sends no Enter works', async ({ member, staff }) => {
    const { clock, keyboard } = staff.page;
    const code = await member.qrText(CAR_WASH.slug);
    await clock.install();
    await clock.pauseAt(Date.now() + 60_000);
    for (const half of [code.slice(0, 40), code.slice(40)]) {
      await keyboard.type(half);
      await clock.runFor(1000);
    }
    await expect(staff.result).toHaveText('StampedAda1/10');
  });

  test('a used code, another shop’s card and a stray barcode are each explained', async ({
    member,
    staff,
  }) => {
    const code = await member.qrText(CAR_WASH.slug);
    await staff.scanByKeyboard(code);
    await expect(staff.result).toHaveText('StampedAda1/10');

    await staff.scanByKeyboard('6001234567890');
    await expect(staff.result).toContainText('That isn’t one of this shop’s cards.');
    expect(staff.stampRequests).toHaveLength(1);

    await staff.scanByKeyboard(code);
    await expect(staff.result).toContainText('That code has already been used.');

    await member.join(CAFE.slug, '202 555 0143');
    await staff.scanByKeyboard(await member.qrText(CAFE.slug));
    await expect(staff.result).toContainText('That isn’t one of this shop’s cards.');
  });

  test('a fourth stamp in a day is explained', async ({ member, staff }) => {
    for (const count of [1, 2, 3]) {
      await staff.scanByKeyboard(await member.qrText(CAR_WASH.slug));
      await expect(staff.result).toHaveText(`StampedAda${count}/10`);
    }
    await staff.scanByKeyboard(await member.qrText(CAR_WASH.slug));
    await expect(staff.result).toContainText('This card has had all its stamps for today.');
  });

  test('a shift that has ended leads back to the PIN pad', async ({ member, staff }) => {
    await staff.page.context().clearCookies();
    await staff.scanByKeyboard(await member.qrText(CAR_WASH.slug));
    await expect(staff.page.getByRole('alert')).toHaveText('You were signed out. Sign in, then scan again.');
  });

  test.describe('and a cooldown', () => {
    test.use({ serverOptions: { cooldownMinutes: 30 } });

    test('a second scan says when the last stamp was and when the next is due', async ({ member, staff }) => {
      await staff.scanByKeyboard(await member.qrText(CAR_WASH.slug));
      await expect(staff.result).toHaveText('StampedAda1/10');
      await staff.scanByKeyboard(await member.qrText(CAR_WASH.slug));
      await expect(staff.result).toHaveText(
        /^Not stampedAda1\/10Stamped \d+ seconds? ago; next in 30 minutes\.$/,
      );
      await expectAccessible(staff.page);
    });
  });
});

test('a reward can wait for another scan, whose Enter does not press the focused button', async ({
  member,
  staff,
}) => {
  await member.join(CAR_WASH.slug, ALMOST_THERE);
  await staff.signIn(CAR_WASH);
  const redeem = staff.page.getByRole('button', { name: 'Redeem' });
  const scan = async () => {
    const answer = staff.page.waitForResponse('**/staff/stamp');
    await staff.scanByKeyboard(await member.qrText(CAR_WASH.slug));
    await answer;
  };

  await scan();
  await staff.page.getByRole('button', { name: 'Not now' }).click();
  await expect(staff.result).toBeEmpty();

  await scan();
  await staff.page.getByRole('button', { name: 'Sign out' }).focus();
  await scan();
  await expect(staff.result).toContainText('Card full');
  await member.expectStamps(10, 10);

  await redeem.click();
  await expect(staff.result).toContainText('Reward redeemed');
  await member.expectStamps(0, 10);
});
