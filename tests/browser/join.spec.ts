import { CAFE, CAR_WASH } from './support/demo.ts';
import { expect, test } from './support/fixtures.ts';
import { expectAccessible } from './support/page.ts';

test('the form is preset to the vendor, explains a bad number, and takes one from abroad', async ({
  page,
  member,
}) => {
  await page.goto(`/v/${CAR_WASH.slug}`);
  await member.expectStamps(0, 10);
  await expect(page.getByRole('heading', { name: 'Reward and terms' })).toBeVisible();
  await expect(page.getByLabel('Country')).toHaveValue('ZA');
  await expect(page.getByRole('checkbox')).not.toBeChecked();

  const number = page.getByLabel('Mobile number');
  await number.fill('12');
  await number.press('Enter');
  await expect(number).toHaveAccessibleDescription(/That number doesn’t look right/);
  await expectAccessible(page);

  await page.getByLabel('Country').selectOption('GB');
  await number.fill('07400 123456');
  await page.getByRole('checkbox').check();
  const request = page.waitForRequest('**/otp/request');
  await number.press('Enter');
  expect((await request).postDataJSON()).toMatchObject({ consent_marketing: true });
  await expect(member.codeField).toHaveAccessibleDescription(/We sent it by text to \+44.*56/);
  await expect(page.getByText('7400')).toBeHidden();
  expect(await member.inbox()).toMatchObject([{ to: '+447400123456' }]);
  await expectAccessible(page);

  await page.getByRole('button', { name: 'Change number' }).click();
  await expect(number).toHaveValue('07400 123456');
});

test('a country that the vendor does not serve is named as the reason', async ({ page }) => {
  await page.goto(`/v/${CAFE.slug}`);
  await page.getByLabel('Mobile number').fill('+44 7400 123456');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('alert')).toHaveText(
    'We can’t send codes to that country. You can use your email address instead.',
  );
});

test('a pasted message signs in, after a reload and over half a typed code', async ({
  page,
  context,
  member,
}) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  const code = await member.askForCode(CAR_WASH.slug, 'ada@example.com');
  await page.reload();
  await expect(member.codeField).toBeFocused();
  await expect(member.codeField).toHaveAttribute('autocomplete', 'one-time-code');

  await page.keyboard.type('1a23');
  await page.keyboard.press('Backspace');
  await expect(member.codeField).toHaveValue('12');

  const message = `Studio 54 code: ${code.slice(0, 3)} ${code.slice(3)}. It expires in 5 minutes.`;
  await page.evaluate((text) => navigator.clipboard.writeText(text), message);
  await page.keyboard.press('ControlOrMeta+V');
  await member.expectStamps(0, 10);
  await expect(member.qr).toBeVisible();
});

test('a wrong code says how many tries are left, and after the last a new code works', async ({
  page,
  member,
}) => {
  const code = await member.askForCode(CAR_WASH.slug, '082 555 0101');
  const wrong = code === '000000' ? '111111' : '000000';
  await page.keyboard.type(wrong);
  await expect(page.getByRole('alert')).toHaveText('That code isn’t right. 4 tries left.');
  await expect(member.codeField).toHaveValue('');
  await expectAccessible(page);

  for (const advice of ['3 tries left', '2 tries left', '1 try left', 'Too many wrong codes']) {
    await page.keyboard.type(wrong);
    await expect(page.getByRole('alert')).toContainText(advice);
  }
  await member.press('Send a new code');
  await expect(member.codeField).toBeFocused();
  expect(await member.inbox()).toHaveLength(2);
  await page.keyboard.type(await member.latestCode());
  await expect(member.qr).toBeVisible();
});

test('a code that did not reach the server can be sent again', async ({ page, member }) => {
  const code = await member.askForCode(CAR_WASH.slug, '082 555 0101');
  await page.route('**/otp/verify', (route) => route.abort(), { times: 1 });
  await page.keyboard.type(code);
  await expect(page.getByRole('alert')).toContainText('No connection');
  await page.getByRole('button', { name: 'Try again' }).click();
  await expect(member.qr).toBeVisible();
});

test('WebOTP signs in with no typing', async ({ page, member }) => {
  // Desktop Chromium has the API but no SMS, so the demo inbox answers in the phone's place.
  await page.exposeFunction('readSms', () => member.latestCode());
  await page.addInitScript(`navigator.credentials.get = async ({ otp }) =>
    otp.transport.includes('sms') ? { code: await readSms() } : null`);
  await page.goto(`/v/${CAR_WASH.slug}`);
  await page.getByLabel('Mobile number').fill('082 555 0101');
  await page.keyboard.press('Enter');
  await expect(member.qr).toBeVisible();
});

test.describe('with a vendor whose codes last two minutes', () => {
  const vendor = {
    slug: 'quick-codes',
    legal_name: 'Quick Codes Ltd',
    trading_name: 'Quick Codes',
    country: 'ZA',
    time_zone: 'Africa/Johannesburg',
    branch: 'Main',
    sign_in: { code_minutes: 2 },
  };
  test.use({ serverOptions: { vendors: [vendor] } });

  test('the countdown starts from that, and ends in advice', async ({ page, member }) => {
    await page.clock.install();
    await member.askForCode(vendor.slug, '082 555 0101');
    await expect(page.getByRole('timer')).toHaveText(/Expires in (2:00|1:\d\d)/);
    await page.clock.fastForward('02:00');
    await expect(page.getByRole('timer')).toHaveText('This code has expired. Ask for a new one.');
    await expect(page.getByRole('button', { name: 'Send a new code' })).toBeVisible();
  });
});

test.describe('on a phone set to German', () => {
  test.use({ locale: 'de-AT' });

  test('the page and its request are in German, until another language is chosen', async ({ page }) => {
    await page.goto(`/v/${CAFE.slug}`);
    await page.getByLabel('Handynummer').fill('202 555 0143');
    const request = page.waitForRequest('**/otp/request');
    await page.getByRole('button', { name: 'Code anfordern' }).click();
    await expect(page.getByLabel('6-stelliger Code')).toBeVisible();
    expect((await request).postDataJSON()).toMatchObject({ language: 'de' });

    await page.getByLabel('Sprache').selectOption('Français');
    await page.reload();
    await expect(page.getByRole('heading', { name: 'Saisissez votre code' })).toBeVisible();
    await expect(page.locator('html')).toHaveAttribute('lang', 'fr');
  });
});

test.describe('on a phone set to a language without a catalogue', () => {
  test.use({ locale: 'ja-JP' });

  test('the page is in the vendor’s language', async ({ page }) => {
    await page.goto('/v/atlas-app');
    await expect(page.getByLabel('Correo electrónico')).toBeVisible();
  });
});
