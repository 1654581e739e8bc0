import { PNG } from 'pngjs';
import { Console, DEMO_PASSWORD, readQrCode } from './support/console.ts';
import { CAFE } from './support/demo.ts';
import { expect, test } from './support/fixtures.ts';

const SHOP = 'Zoë’s <b>Bakery';
const SLUG = 'zoes-b-bakery';

/** Noise, so that the file is large enough for the page to shrink it before sending. */
function photo() {
  const png = new PNG({ width: 1100, height: 400 });
  png.data = Buffer.from(png.data.map(() => Math.random() * 256));
  return { name: 'logo.png', mimeType: 'image/png', buffer: PNG.sync.write(png) };
}

test('an owner goes from sign-up to a poster, and finds its first stamp in the report', async ({
  page,
  elsewhere: customer,
  staff,
  server,
}) => {
  const owner = new Console(page);
  await page.goto('/');
  await owner.expectAccessiblePage('Turn customers into regulars');
  await owner.follow('Set up your business');
  await owner.fill({
    'Business name': SHOP,
    'Email address': 'zoe@bakery.example',
    Password: 'rye and caraway',
  });
  await owner.expectAccessiblePage('Set up your business');
  await owner.pressForMessage('Create my account');
  // A phone may discard the page while its owner reads the email.
  await owner.expectPage('Check your email');
  await page.reload();
  await owner.expectAccessiblePage('Check your email');
  await owner.codeField.fill(await owner.latestCode());

  await owner.expectAccessiblePage('What are you setting up?');
  await owner.press('Continue');

  await owner.expectPage('Make it yours');
  const preview = page.getByRole('region', { name: 'Preview' });
  await owner.press('Green');
  await expect(preview.locator('.stamp-card')).toHaveCSS('background-color', 'rgb(22, 101, 52)');
  await owner.field('Upload: Logo').setInputFiles({ ...photo(), buffer: Buffer.from('not a picture') });
  await expect(page.getByRole('alert')).toContainText('Use a PNG or JPEG');
  await owner.field('Upload: Logo').setInputFiles(photo());
  await expect(preview.locator('img')).toHaveJSProperty('naturalWidth', 512);
  await owner.press('Continue');

  await owner.fill({ Reward: 'A free loaf', 'Stamps to earn it': '6' });
  await expect(preview.getByRole('img', { name: '2 of 6 stamps' })).toBeVisible();
  await owner.press('Continue');
  await owner.fill({ 'Branch name': 'Mill Lane' });
  await owner.press('Continue');
  await owner.fill({ Name: 'Sam' });
  await owner.press('Create PIN');
  const pin = await owner.field('PIN for Sam').innerText();
  await owner.expectAccessiblePage('Create the first PIN');
  await owner.press('Continue');

  await owner.expectAccessiblePage('Your poster is ready');
  const poster = page.getByRole('article', { name: 'Poster' });
  await expect(poster).toContainText(`${SHOP}Collect 6 stamps and getA free loaf`);
  await page.emulateMedia({ media: 'print' });
  await expect(page.getByRole('button')).toHaveCount(0);
  const address = await readQrCode(poster);
  for (const format of ['A4', 'Letter']) {
    expect((await page.pdf({ format })).toString('latin1').match(/\/Type \/Page\b/g)).toHaveLength(1);
  }
  await page.emulateMedia({ media: null });
  expect(address).toMatch(new RegExp(`^${server.origin}/v/${SLUG}\\?branch=[\\w-]{36}$`));

  const loaded: string[] = [];
  customer.page.context().on('request', (request) => loaded.push(request.url()));
  await customer.page.goto(address);
  await customer.page.getByLabel('Mobile number').fill('202 555 0143');
  await customer.page.getByLabel('Your name').fill('<i>Ada');
  await customer.pressForMessage('Send me a code');
  const code = await customer.latestCode();
  // Four attempts at one code get the next stamp flagged.
  for (const left of [4, 3, 2]) {
    await customer.codeField.fill(code === '000000' ? '111111' : '000000');
    await expect(customer.page.getByRole('alert')).toContainText(`${left} tries left`);
  }
  await customer.codeField.fill(code);
  await customer.expectStamps(0, 6);
  await expect(customer.page.locator('.stamp-card')).toHaveCSS('background-color', 'rgb(22, 101, 52)');
  await staff.signIn({ slug: SLUG, pin });
  await staff.scanByKeyboard(await customer.qrText(SLUG));
  await customer.expectStamps(1, 6);
  expect(loaded.filter((url) => /\/assets\/(Admin|Owner|Platform)Page/.test(url))).toEqual([]);

  await owner.follow('Go to my console');
  // The figures trail the counter by the worker's delay.
  await expect(async () => {
    await page.reload();
    await expect(page.getByRole('img', { name: /^Stamps by day.*Most: 1 on/ })).toBeVisible({
      timeout: 3000,
    });
  }).toPass();
  await expect(page.getByRole('region', { name: 'New members' }).locator('strong')).toHaveText('1');
  await expect(page.getByRole('region', { name: 'Worth a look' })).toContainText('Many sign-in attempts');
  await page.getByText('Show the numbers by day').click();
  await expect(page.getByRole('row').filter({ hasText: /\d1100$/ })).toHaveCount(1);
  await owner.expectAccessiblePage('Activity');

  await owner.follow('Ledger');
  await owner.field('Staff').selectOption('Sam');
  await expect(owner.row('1 stamp')).toContainText('<i>AdaSamMill Lane');
  await owner.expectAccessiblePage('Activity');
  await owner.field('To').fill('2020-01-01');
  await expect(page.getByText('No stamps or rewards to show.')).toBeVisible();
  await owner.field('To').clear();
  await owner.follow('<i>Ada');
  await owner.expectAccessiblePage('<i>Ada');
  await expect(page.getByRole('region', { name: 'Visits' })).toContainText('Joined at branchMill Lane');
});

test('an owner resets a password, and signs in by link and by code', async ({ page, elsewhere }) => {
  const owner = new Console(page);
  const email = { 'Email address': `owner@${CAFE.slug}.example` };
  const other = new Console(elsewhere.page);
  await other.signInAsOwner(CAFE.slug);

  await page.goto('/owner/login');
  await owner.fill({ ...email, Password: `not ${DEMO_PASSWORD}` });
  await owner.press('Sign in');
  await expect(page.getByRole('alert')).toHaveText('The email address or password isn’t right.');
  await owner.expectAccessiblePage('Owner sign-in');
  await owner.press('Forgot password?');
  await owner.pressAndTypeCode('Send the code');
  await owner.fill({ 'New password': 'a'.repeat(12) });
  await owner.press('Continue');
  await owner.expectProblem('New password', /some variety/);
  await owner.fill({ 'New password': 'flat white, no sugar' });
  await owner.press('Continue');
  await owner.expectPage('Activity');

  // The reset ended the other browser's session.
  await other.open('Members');
  await expect(other.page.getByText('Your session has ended.')).toBeVisible();
  await other.press('Email me a code');
  await other.fill(email);
  await other.pressAndTypeCode('Send the code');
  await other.expectPage('Members');

  await owner.press('Menu');
  await owner.press('Sign out');
  await owner.press('Email me a code');
  await owner.fill(email);
  await owner.pressForMessage('Send the code');
  const link = await owner.latestLink();
  await page.goto(link);
  await owner.expectAccessiblePage('Owner sign-in');
  await owner.press('Continue');
  await owner.expectPage('Activity');
  await page.goto(link);
  await owner.press('Continue');
  await expect(page.getByRole('alert')).toHaveText('This link has expired or has already been used.');
});
