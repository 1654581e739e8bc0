import type { Page } from '@playwright/test';
import { Console } from './support/console.ts';
import { CAFE } from './support/demo.ts';
import { expect, test } from './support/fixtures.ts';
import { expectAccessible } from './support/page.ts';
import { vendorWith } from './support/vendors.ts';

/** The demo's inbox never fails, so the server's next answer to this call is played. */
function refuseOnce(page: Page, call: string, status: number, error: object) {
  return page.route(`**/otp/${call}`, (route) => route.fulfill({ status, json: { error } }), { times: 1 });
}

const PAUSED = /^We can’t send a code to your phone just now\. You can use your email/;

test('the join page moves to email, with the name and consent, whenever a text cannot go', async ({
  page,
  member,
}) => {
  await page.goto(`/v/${CAFE.slug}`);
  await page.getByLabel('Mobile number').fill('202 555 0143');
  await page.getByLabel('Your name').fill('Ada');
  await page.getByRole('checkbox').check();
  for (const [status, code, reason, words] of [
    [429, 'RATE_LIMITED', 'vendor_budget', PAUSED],
    [429, 'RATE_LIMITED', 'installation_budget', PAUSED],
    [429, 'RATE_LIMITED', 'number_prefix', PAUSED],
    [502, 'OTP_DELIVERY_FAILED', undefined, PAUSED],
    [502, 'OTP_DELIVERY_FAILED', 'opted_out', /text START to the number that sent .* use your email/],
  ] as const) {
    await refuseOnce(page, 'request', status, { code, reason });
    await member.press('Send me a code');
    await expect(page.getByRole('alert')).toHaveText(words);
    await expect(page.getByLabel('Email address')).toBeFocused();
    await member.press('Use phone');
  }

  await refuseOnce(page, 'request', 429, { code: 'RATE_LIMITED', reason: 'ip' });
  await member.press('Send me a code');
  await expect(page.getByRole('alert')).toContainText('Switch to another, such as mobile data');

  await page.clock.install();
  await member.pressForMessage('Send me a code');
  await expect(member.codeField).toBeVisible();
  await page.clock.fastForward('01:00');
  await refuseOnce(page, 'resend', 429, { code: 'RATE_LIMITED', reason: 'vendor_budget' });
  await member.press('Send again');
  await expect(page.getByRole('alert')).toHaveText(PAUSED);
  await expectAccessible(page);
  await page.getByLabel('Email address').fill('ada@example.com');
  const request = page.waitForRequest('**/otp/request');
  await member.pressAndTypeCode();
  expect((await request).postDataJSON()).toMatchObject({ name: 'Ada', consent_marketing: true });
  await expect(member.qr).toBeVisible();
});

test.describe('at a shop that kept the settings of an earlier release', () => {
  const slug = 'harbour-club';
  const policy = { channels: ['sms'], budgets: { phone_messages: 1, emails: 50 } };
  const quote = { doctype: 'quote', status: 'DRAFT', content: { title: 'A new sail' } };
  const more = {
    owner: { email: `owner@${slug}.example` },
    portal: { documents: true },
    members: [{ name: 'Ana', email: 'ana@example.com', portal: { documents: [quote] } }],
  };
  test.use({ serverOptions: { vendors: [vendorWith(slug, policy, more)] } });

  async function signIn(page: Page, section: string) {
    const owner = new Console(page);
    await page.goto(`/v/${slug}/admin/${section}`);
    await owner.press('Email me a code');
    await owner.fill({ 'Email address': more.owner.email });
    await owner.pressAndTypeCode('Send the code');
    return owner;
  }

  test('the banner offers email, and a budget that follows the plan', async ({ page, elsewhere }) => {
    const owner = await signIn(page, 'members');
    await owner.expectPage('Members');
    await elsewhere.page.goto(`/v/${slug}`);
    await elsewhere.page.getByLabel('Mobile number').fill('07400 123456');
    await elsewhere.press('Send me a code');
    await elsewhere.press('Change number');
    await elsewhere.press('Send me a code');
    await expect(elsewhere.page.getByRole('alert')).toContainText('We can’t send more codes just now');

    await owner.open('Branches');
    const banner = page.getByRole('region', { name: 'Message limits' });
    await expect(banner).toContainText('some customers can’t get a code');
    await expectAccessible(page);
    await owner.press('Offer sign-in by email');
    await expect(banner).toContainText('Customers can use email instead');
    await owner.press('Use all the texts in my plan');
    await expect(banner).toBeHidden();
    await elsewhere.pressForMessage('Send me a code');

    await owner.open('Settings');
    await owner.follow('Sign-in');
    await expect(owner.field('SMS and WhatsApp')).toHaveValue('1000');
    await expect(owner.field('Use all the texts in my plan')).toBeChecked();
    await expect(owner.field('Use all the emails in my plan')).not.toBeChecked();
  });

  test('an emailed quote waits until its client can sign in by email', async ({ page, elsewhere: ana }) => {
    const owner = await signIn(page, 'members');
    await owner.follow('Ana');
    await owner.row('A new sail').getByRole('link').click();
    await owner.press('Send');
    await expect(owner.dialog).toContainText('Your clients can’t sign in by email');
    await owner.confirm('Send');
    await expect(owner.dialog.getByRole('alert')).toContainText('Nothing was sent');
    await owner.confirm('Offer sign-in by email');
    await expect(owner.dialog).not.toContainText('Your clients can’t sign in by email');
    await owner.confirm('Send');
    await expect.poll(async () => (await ana.inbox())[0]?.to).toBe('ana@example.com');

    await ana.page.goto(await ana.latestLink());
    await ana.page.getByLabel('Email address').fill('ana@example.com');
    await ana.pressAndTypeCode();
    await expect(ana.page.getByRole('heading', { name: 'A new sail' })).toBeVisible();
  });
});
