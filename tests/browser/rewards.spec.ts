import { expect, test } from './support/fixtures.ts';
import { expectAccessible, waitUntilCached } from './support/page.ts';
import { vendorWith } from './support/vendors.ts';

const CLUB = { slug: 'harbour-club', pin: '615243' };
const DAY_MS = 86_400_000;

const club = vendorWith(
  CLUB.slug,
  { preset: 'loyalty', channels: ['sms'] },
  {
    program: {
      stamps_required: 5,
      reward_title: 'A free lunch',
      welcome_stamps: 1,
      milestone: { stamps: 3, reward_title: 'A <b>scone</b>' },
    },
    counter: { stamps_per_visit: 5, bank_rewards: true, birthday_reward: 'A cake', card_expiry_months: 6 },
    staff: [{ name: 'Kit', role: 'STAMPER', pin: CLUB.pin }],
  },
);

test.use({ serverOptions: { vendors: [club] } });

test('several stamps bank a card, and its reward is chosen later without a stamp', async ({
  member,
  staff,
}) => {
  const scan = async () => staff.scanByKeyboard(await member.qrText(CLUB.slug));
  const freshStamps = member.page.locator('.stamp.fresh');
  await Promise.all([member.join(CLUB.slug, '07400 123456', 'Ada'), staff.signIn(CLUB)]);
  await expect(member.page.getByText('Stamp 3: A <b>scone</b>')).toBeVisible();

  await staff.press('5');
  await scan();
  await expect(staff.result).toContainText('5 stamps addedAda1/5');
  await expect(staff.result.getByRole('listitem')).toHaveText([
    /^A <b>scone<\/b>Just earned/,
    /^A free lunchJust earned/,
  ]);
  await expect(staff.button('1')).toHaveAttribute('aria-pressed', 'true');
  await expectAccessible(staff.page);
  await expect(member.rewards).toHaveText(['A <b>scone</b>', 'A free lunch']);
  await expect(member.history).toHaveText([/^5 stamps.*Earned:/, /^Welcome gift/]);
  await expect(freshStamps).toHaveCount(1);

  await staff.undo();
  await expect(member.history.first()).toHaveText(/^5 stamps undone.*Taken back:/);
  await member.expectStamps(1, 5);
  await expect(freshStamps).toHaveCount(0);
  await expect(member.rewards).toHaveCount(0);

  // The rewards on offer do not hold up the next scan.
  await staff.press('4');
  await scan();
  await expect(staff.result).toContainText('4 stamps addedAda0/5');
  await scan();
  await expect(staff.result).toContainText('StampedAda1/5');

  await staff.press('Reward only');
  await scan();
  await expect(staff.result).toContainText('No stamp addedAda1/5');
  await staff.press('Redeem: A free lunch');
  await expect(staff.result).toContainText('Reward redeemedAdaA free lunch1 more reward held.');
  await expect(member.history.first()).toHaveText(/^Reward.*A free lunch$/);
  await expect(member.rewards).toHaveText(['A <b>scone</b>']);
  await member.expectStamps(1, 5);
});

test('a birthday brings a reward, and the card warns of its expiry, offline too', async ({
  page,
  member,
  server,
}) => {
  const birthday = new Date(Date.now() - 3 * DAY_MS);
  const [, month = '', day = ''] = birthday.toISOString().slice(0, 10).split('-');
  const [dayField, monthField] = [page.getByLabel('Day', { exact: true }), page.getByLabel('Month')];
  await member.join(CLUB.slug, '07400 123456');
  await expect(page.getByText(/^Your stamps expire on .*\d{4}/)).toBeVisible();

  await member.follow('Add your birthday');
  await dayField.selectOption({ value: day });
  await member.press('Save');
  await expect(page.getByRole('alert')).toContainText('Check the day and month.');
  await monthField.selectOption({ value: month });
  await member.press('Save');
  await expect(page.getByRole('status')).toHaveText('Saved');

  await member.follow('My card');
  await expect(member.rewards).toHaveText([/^A cakeFor your birthday, until .*\d{4}$/]);
  await expect(member.history.first()).toHaveText(/^Birthday gift.*A cake$/);
  await expect(page.getByText('Add your birthday')).toBeHidden();

  await member.follow('Your account');
  await expect(monthField).toHaveValue(month);
  await member.press('Clear birthday');
  await member.press('Save');
  await expect(page.getByRole('status')).toHaveText('Saved');
  await page.reload();
  await expect(dayField).toHaveValue('');

  await member.follow('My card');
  await expect(member.rewards).toHaveCount(1);
  await waitUntilCached(page);
  await server.stop();
  await (await page.context().newCDPSession(page)).send('Network.clearBrowserCache');
  await page.clock.setFixedTime(Date.now() + 170 * DAY_MS);
  await page.reload();
  await expect(page.getByText('Your stamps expire soon.')).toBeInViewport();
  await expect(member.rewards).toHaveCount(1);
  await expectAccessible(page);
});
