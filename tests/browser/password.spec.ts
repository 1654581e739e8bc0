import { expect, test } from './support/fixtures.ts';
import type { Member } from './support/member.ts';
import { expectAccessible } from './support/page.ts';

const HOME = '/v/atlas-app';
const ADA = 'ada@example.com';

async function logIn(member: Member, password: string) {
  await member.page.getByLabel('Email address').fill(ADA);
  await member.page.getByLabel('Password').fill(password);
  await member.press('Sign in');
}

test('a password is chosen at sign-up, changed, used, and reset', async ({ page, member, elsewhere }) => {
  const password = page.getByLabel('Password', { exact: true });
  await page.goto(HOME);
  await member.follow('Use a password');
  await expect(page.getByLabel('Email address')).toHaveAttribute('autocomplete', 'username');
  await expect(password).toHaveAttribute('autocomplete', 'current-password');
  await member.press('Create an account');
  await expect(password).toHaveAttribute('autocomplete', 'new-password');
  await page.getByLabel('Email address').fill(ADA);
  await password.fill('aaaaaaaaaaaa');
  await password.press('Enter');
  await expect(password).toHaveAccessibleDescription(/not just a few repeated/);
  await expectAccessible(page);
  await password.fill('first of three');
  await member.pressForMessage('Send me a code');
  await expect(member.codeField).toBeVisible();
  expect(await page.evaluate(() => JSON.stringify([localStorage, sessionStorage]))).not.toContain('first of');
  await page.goto(HOME);
  await member.codeField.fill(await member.latestCode());

  await member.follow('Change: Password');
  const current = page.getByLabel('Current password');
  await expect(page.locator('form [autocomplete=username]')).toHaveValue(ADA);
  await current.fill('not the first');
  await page.getByLabel('New password').fill('second of three');
  await member.press('Save');
  await expect(current).toHaveAccessibleDescription(/isn’t your current password/);
  await expectAccessible(page);
  await current.fill('first of three');
  await member.press('Save');
  await expect(page.getByRole('status')).toHaveText('Your password is saved.');

  await elsewhere.page.goto(`${HOME}/account/email`);
  await elsewhere.follow('Use a password');
  await logIn(elsewhere, 'first of three');
  await expect(elsewhere.page.getByRole('alert')).toHaveText('That email address and password don’t match.');
  await expectAccessible(elsewhere.page);
  await logIn(elsewhere, 'second of three');
  await expect(elsewhere.page).toHaveURL(`${HOME}/account/email`);

  await page.locator('footer').getByRole('button', { name: 'Sign out' }).click();
  await member.follow('Use a password');
  await member.press('Forgot password?');
  await page.getByLabel('Email address').fill(ADA);
  await member.pressAndTypeCode();
  await expect(member.codeField).toHaveAccessibleDescription(/If this address is registered/);
  await page.getByLabel('New password').fill('third of three');
  await expectAccessible(page);
  await member.press('Save and sign in');
  await expect(member.account).toBeVisible();

  await elsewhere.page.reload();
  await elsewhere.follow('Use a password');
  await logIn(elsewhere, 'third of three');
  await expect(elsewhere.page).toHaveURL(`${HOME}/account/email`);
});
