import { CAR_WASH } from './support/demo.ts';
import { expect, test } from './support/fixtures.ts';
import { expectAccessible } from './support/page.ts';
import { vendorWith } from './support/vendors.ts';

test('an invite-only vendor asks only for an address, and answers a stranger as it does a member', async ({
  page,
  member,
}) => {
  await page.goto('/v/north-studio');
  await expect(page.getByRole('heading', { name: 'Sign in', exact: true })).toBeVisible();
  await expect(page.locator('input')).toHaveCount(1);
  await expect(page.getByText(/join|password/i)).toBeHidden();
  await expectAccessible(page);

  const conditional = /^If this number is registered, we sent a code by text to \+44/;
  await page.getByLabel('Mobile number').fill('07400 999999');
  await member.press('Send me a sign-in link');
  await expect(member.codeField).toHaveAccessibleDescription(conditional);
  await expectAccessible(page);

  await member.press('Change number');
  await page.getByLabel('Mobile number').fill('07400 123456');
  await member.pressForMessage('Send me a sign-in link');
  await expect(member.codeField).toHaveAccessibleDescription(conditional);
  expect(await member.inbox()).toMatchObject([{ to: '+447400123456' }]);

  await page.goto(await member.latestLink());
  await expect(page.getByRole('heading', { name: 'Hello, Alex' })).toBeVisible();
  await member.follow('Your account');
  await expect(page.getByLabel('Your name')).toHaveValue('Alex Morgan');
  await expectAccessible(page);
});

test.describe('with rules on who may sign up', () => {
  const rules = {
    preset: 'portal',
    email_domains: ['example.com', 'mailinator.com'],
    refuse_plus_addresses: true,
    disposable_emails: 'refuse',
  };
  test.use({ serverOptions: { vendors: [vendorWith('choosy', rules)] } });

  test('each refusal is explained beside its field', async ({ page, member }) => {
    await page.goto('/v/choosy');
    const number = page.getByLabel('Mobile number');
    await number.fill('07400 123456');
    await number.press('Enter');
    await expect(number).toHaveAccessibleDescription(/Sign up with your email address first/);

    await member.press('Use email');
    const email = page.getByLabel('Email address');
    for (const [address, advice] of [
      ['ada@example.org', /addresses at that domain/],
      ['ada+club@example.com', /without the \+ part/],
      ['ada@mailinator.com', /not a throwaway one/],
    ] as const) {
      await email.fill(address);
      await email.press('Enter');
      await expect(email).toHaveAccessibleDescription(advice);
    }
    expect(await member.inbox()).toEqual([]);
  });
});

test('the page warns that codes may be late on a failing channel only', async ({ page, member }) => {
  // The demo inbox never fails.
  await page.route('**/health', (route) =>
    route.fulfill({ json: { ok: true, channels: { sms: 'failing', email: 'ok' } } }),
  );
  await page.goto(`/v/${CAR_WASH.slug}`);
  const warning = page.locator('form').getByRole('status');
  await expect(warning).toHaveText(/trouble sending texts, so your code may be late/);
  await expectAccessible(page);
  await member.press('Use email');
  await expect(warning).toBeHidden();
});

test.describe('with WhatsApp', () => {
  test.use({ serverOptions: { env: { WHATSAPP_PROVIDER: 'META_CLOUD' } } });

  test('the same code comes by SMS instead, and the waits are the server’s', async ({ page, member }) => {
    await page.clock.install();
    const code = await member.askForCode(CAR_WASH.slug, '082 555 0101');
    const again = page.getByRole('button', { name: 'Send again' });
    await expect(member.codeField).toHaveAccessibleDescription(/on WhatsApp/);
    await expect(page.getByRole('button', { name: /Send by SMS instead \(0:\d\d\)/ })).toBeDisabled();
    await expectAccessible(page);

    await page.clock.fastForward(30_000);
    await page.reload();
    await expect(again).toHaveText(/\(0:([012]\d|30)\)/);
    await expect(again).toBeDisabled();

    // This browser's clock now runs ahead of the server's, which names the wait that is really left.
    await page.clock.fastForward(30_000);
    await member.press('Send again');
    await expect(again).toHaveText(/\(0:\d\d\)/);
    expect(await member.inbox()).toHaveLength(1);

    await expect(async () => {
      await member.press('Send by SMS instead');
      await expect(member.codeField).toHaveAccessibleDescription(/by text/, { timeout: 1000 });
    }).toPass();
    await expect(page.getByRole('status')).toHaveText('Sent again. It’s the same code.');
    expect(await member.inbox()).toMatchObject([{ channel: 'sms' }, { channel: 'whatsapp' }]);
    expect(await member.latestCode()).toBe(code);
    await expectAccessible(page);
    await member.codeField.fill(code);
    await expect(member.qr).toBeVisible();
  });
});
