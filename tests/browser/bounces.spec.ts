import type { Page } from '@playwright/test';
import { Console } from './support/console.ts';
import { CAR_WASH } from './support/demo.ts';
import { expect, test } from './support/fixtures.ts';
import { expectAccessible } from './support/page.ts';

const CAME_BACK = /came back undelivered/;

async function bounce(page: Page, email: string) {
  await expect(await page.request.post('/dev/bounce', { params: { to: email }, maxRedirects: 1 })).toBeOK();
}

test('a member is told that their email bounced, and the owner lifts the block', async ({
  page,
  member,
  elsewhere,
}) => {
  await member.join(CAR_WASH.slug, 'ada@example.com', 'Ada Byron');
  await member.press('Sign out');
  await expect(page.getByRole('heading', { name: 'Join or sign in' })).toBeVisible();
  await member.askForCode(CAR_WASH.slug, 'ada@example.com');
  await bounce(page, 'ada@example.com');
  await expect(page.getByRole('alert').filter({ hasText: CAME_BACK })).toBeVisible();
  await expectAccessible(page);

  await member.press('Change email');
  await member.press('Send me a code');
  await expect(page.getByLabel('Email address')).toHaveAccessibleDescription(CAME_BACK);

  const owner = new Console(elsewhere.page);
  await owner.signInAsOwner(CAR_WASH.slug, '/members');
  await owner.follow('Ada Byron');
  await expect(owner.page.getByRole('region', { name: 'Email is blocked' })).toContainText(CAME_BACK);
  await expectAccessible(owner.page);
  await owner.press('Send email again');
  await owner.confirm('Send email again');
  await expect(owner.page.getByRole('region', { name: 'Email is blocked' })).toBeHidden();

  await member.pressAndTypeCode();
  await expect(member.qr).toBeVisible();
});

test('a shop whose email bounces is stopped and told, and the operator resumes it', async ({
  page,
  elsewhere,
}) => {
  for (let number = 0; number < 20; number++) {
    const data = { email: `typo${number}@example.com` };
    await expect(
      await page.request.post(`/api/v1/vendors/${CAR_WASH.slug}/members/otp/request`, { data }),
    ).toBeOK();
    await bounce(page, data.email);
  }
  const owner = new Console(page);
  await expect
    .poll(async () => (await owner.inbox()).map(({ to }) => to))
    .toContain('admin@regulars.example');
  await owner.signInAsOwner(CAR_WASH.slug, '/messages');
  await expect(page.getByRole('region', { name: 'Email stopped' })).toContainText('too many emails bounced');
  await expect(page.getByRole('region', { name: 'Email in the last 7 days' })).toContainText('20 (100%)');
  await expectAccessible(page);

  const operator = new Console(elsewhere.page);
  await operator.signInAsOperator();
  await operator.row('Email stopped').getByRole('link').click();
  await expect(operator.page.getByRole('region', { name: 'Email in the last 7 days' })).toContainText(
    '20 (100%)',
  );
  await expectAccessible(operator.page);
  await operator.press('Resume email');
  await operator.confirm('Resume email');
  await expect(operator.page.getByText('Email stopped')).toBeHidden();
});
