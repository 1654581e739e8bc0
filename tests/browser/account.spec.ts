import { readFileSync } from 'node:fs';
import { ALMOST_THERE, CAR_WASH } from './support/demo.ts';
import { expect, test } from './support/fixtures.ts';
import { expectAccessible, refuseAsStale } from './support/page.ts';

const ACCOUNT = `/v/${CAR_WASH.slug}/account`;

test.beforeEach(async ({ member }) => {
  await member.join(CAR_WASH.slug, ALMOST_THERE);
  await member.follow('Your account');
  await expect(member.account).toBeVisible();
});

test('a member adds an email, edits their details, and changes their number after signing in again', async ({
  page,
  member,
}) => {
  await member.follow('Add: Email address');
  await page.getByLabel('Email address').fill('thandi@example.com');
  await expectAccessible(page);
  await member.pressAndTypeCode();
  await expect(page.getByRole('status')).toHaveText('Your sign-in details are updated.');
  await expect(page.getByText('This device')).toBeVisible();
  await expectAccessible(page);

  await refuseAsStale(page, '**/me/contact/request');
  await member.follow('Change: Mobile number');
  await page.getByLabel('Mobile number').fill('082 555 0199');
  await member.press('Send me a code');
  await expect(page.getByRole('heading', { name: 'First, confirm it’s you' })).toBeVisible();
  await expectAccessible(page);
  await member.pressAndTypeCode('Send a code to thandi@example.com');
  await expect(page.getByText(/by text to \+27.*99/)).toBeVisible();
  const codeMessage = (await member.inbox()).find(({ to }) => to === '+27825550199');
  await page.reload();
  await member.codeField.fill(/\d{6}/.exec(codeMessage?.text ?? '')?.[0] ?? '');
  await expect(page.getByText('+27825550199')).toBeVisible();
  await expect(page.getByText('This device')).toBeVisible();
  await expect(page.getByRole('button', { name: 'Sign out all other devices' })).toBeHidden();

  await page.getByLabel('Your name').fill('Thandi N.');
  await page.getByLabel('By email').check();
  await page.getByLabel('Language').selectOption('Deutsch');
  await member.press('Save');
  await expect(page.getByRole('status')).toHaveText('Gespeichert');
  await page.reload();
  await expect(page.getByLabel('Per E-Mail')).toBeChecked();
  await expect(page.getByLabel('Per SMS')).not.toBeChecked();
  await expectAccessible(page);
  await member.follow('Meine Karte');
  await expect(page.getByRole('heading', { name: /Thandi N\./ })).toBeVisible();
  await expect(page.getByRole('img', { name: /^9 von 10/ })).toBeVisible();
});

test('a member ends one other session, and then all others', async ({ page, member, elsewhere }) => {
  const sessions = page.locator('section', { hasText: 'Where you’re signed in' });
  for (const name of ['Sign out', 'Sign out all other devices']) {
    await elsewhere.join(CAR_WASH.slug, ALMOST_THERE);
    await page.reload();
    await expect(sessions.getByRole('listitem')).toHaveCount(2);
    await expectAccessible(page);
    await sessions.getByRole('button', { name, exact: true }).click();
    await expect(sessions.getByRole('listitem')).toHaveText([/This device/]);
    await expect(elsewhere.page.getByLabel('Mobile number')).toBeVisible();
  }
  await expect(member.account).toBeVisible();
});

test('a member downloads every part of their data, and deletes the account', async ({ page, member }) => {
  // A real second part takes 5,000 entries, so the real reply is given twice.
  await page.route('**/me/export*', async (route) => {
    const [url = '', query] = route.request().url().split('?');
    const part = (await (await route.fetch({ url })).json()) as object;
    await route.fulfill({ json: { ...part, next_cursor: query === 'cursor=more' ? null : 'more' } });
  });
  const real = await page.request.get('/api/v1/me/export', { headers: { 'X-Vendor': CAR_WASH.slug } });
  const { history } = (await real.json()) as { history: object[] };
  expect(history).not.toEqual([]);
  const download = page.waitForEvent('download');
  await member.press('Download my data');
  const saved: unknown = JSON.parse(readFileSync(await (await download).path(), 'utf8'));
  expect(saved).toMatchObject({ member: { name: 'Thandi Nkosi' }, history: [...history, ...history] });

  await member.follow('Delete my account');
  await expect(page.getByRole('button', { name: 'Delete my account' })).toBeDisabled();
  await page.getByLabel('I understand').check();
  await expectAccessible(page);
  await refuseAsStale(page, '**/me/account');
  await member.press('Delete my account');
  await member.pressAndTypeCode(`Send a code to ${ALMOST_THERE}`);
  await expect(page.getByRole('heading', { name: 'Your account is deleted' })).toBeVisible();
  await expectAccessible(page);
  expect(await page.evaluate(() => JSON.stringify(localStorage))).not.toContain('Thandi');

  await page.goto(ACCOUNT);
  await expect(page.getByLabel('Mobile number')).toBeVisible();
  await member.join(CAR_WASH.slug, ALMOST_THERE);
  await member.expectStamps(0, 10);
});
