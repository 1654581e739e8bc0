import { Console, readQrCode } from './support/console.ts';
import { CAFE, CAR_WASH } from './support/demo.ts';
import { expect, test } from './support/fixtures.ts';
import { vendorWith } from './support/vendors.ts';

const CAFE_ADMIN_PIN = '264908';

test('bad input is explained beside its field, and a conflict loses nobody’s edit', async ({
  page,
  elsewhere,
}) => {
  const [owner, admin] = [new Console(page), new Console(elsewhere.page)];
  await owner.signInAsOwner(CAFE.slug, '/branding');
  await admin.page.goto(`/v/${CAFE.slug}/admin/branding`);
  await admin.press('Sign in with a PIN');
  await admin.fill({ PIN: CAFE.pin });
  await admin.press('Sign in');
  await expect(admin.page.getByRole('alert')).toContainText('This PIN opens only the scanner.');
  await admin.fill({ PIN: CAFE_ADMIN_PIN });
  await admin.press('Sign in');

  // The first is the page's own check, and the second the server's.
  await owner.fill({ 'Card heading': 'Bean Club', 'Main colour': '#12' });
  await owner.press('Save');
  await owner.expectProblem('Main colour', /Use a colour such as/);
  await page.getByRole('group', { name: 'Logo' }).getByRole('button', { name: 'Use a link' }).click();
  await owner.fill({ 'Main colour': '123456', 'Link to the image': 'logo.png' });
  await owner.press('Save');
  await owner.expectProblem('Link to the image', /begins with https/);
  await owner.field('Link to the image').clear();

  await admin.fill({ 'Card heading': 'Cup Club', 'Welcome message': 'Open on Sundays' });
  await admin.press('Save');
  await expect(admin.page.getByText('Saved', { exact: true })).toBeVisible();
  await owner.press('Save');
  await expect(page.getByRole('alert')).toContainText('Someone else changed this');
  await expect(owner.field('Card heading')).toHaveValue('Bean Club');
  await expect(owner.field('Card heading')).toHaveAccessibleDescription('Saved meanwhile: Cup Club');
  await expect(owner.field('Welcome message')).toHaveValue('Open on Sundays');
  await owner.expectAccessiblePage('Branding');
  await owner.press('Save');
  await expect(page.getByText('Saved', { exact: true })).toBeVisible();
  expect(await (await page.request.get(`/api/v1/vendors/${CAFE.slug}/public`)).json()).toMatchObject({
    branding: { card_title: 'Bean Club', welcome_text: 'Open on Sundays', primary_color: '#123456' },
  });

  await admin.fill({ 'Card heading': 'Mug Club' });
  await admin.press('Save');
  await admin.press('Discard my changes');
  await expect(admin.field('Card heading')).toHaveValue('Bean Club');

  // A PIN session has none of the owner's parts.
  await admin.open('Staff');
  await expect(admin.row('Jordan').getByRole('button')).toHaveCount(4);
  await expect(admin.row('Casey').getByRole('button')).toHaveCount(0);
  await expect(admin.page.locator('nav a')).not.toContainText(['Audit log']);
  await admin.open('Settings');
  await expect(admin.field('Country')).toBeDisabled();
  await expect(admin.page.getByRole('navigation', { name: 'Settings' })).toHaveCount(0);
});

test('an owner manages branches, staff, members and programs', async ({ page, staff }) => {
  const owner = new Console(page);
  await owner.signInAsOwner(CAR_WASH.slug, '/branches');
  await owner.press('Deactivate: Main Road');
  await owner.confirm('Deactivate');
  await expect(owner.dialog.getByRole('alert')).toContainText('must stay active');
  await owner.confirm('Cancel');
  await owner.press('Add a branch');
  await owner.fill({ 'Branch name': 'Main Road' });
  await owner.confirm('Save');
  await owner.expectProblem('Branch name', /Another branch has this name/);
  await owner.fill({ 'Branch name': 'Harbour', Address: '1 Quay St\nCape Town' });
  await owner.confirm('Save');
  await expect(owner.row('Harbour')).toBeVisible();
  await expect(owner.row('Harbour')).toContainText('1 Quay St, Cape Town');
  await owner.expectAccessiblePage('Branches');
  await owner.follow('Poster: Harbour');
  await owner.field('Poster language').selectOption('Deutsch');
  await expect(page.getByRole('article')).toContainText(/Sammle 10 Stempel.*Harbour/);
  await owner.expectAccessiblePage('Poster');

  await owner.open('Staff');
  await owner.expectAccessiblePage('Staff');
  await owner.press('Reset PIN: Sipho');
  await page.getByText('Choose the PIN myself').click();
  await owner.fill({ PIN: '123456' });
  await owner.confirm('Reset PIN');
  await owner.expectProblem('PIN', /without runs/);
  await owner.expectAccessiblePage('Staff');
  await owner.field('PIN').clear();
  await owner.confirm('Reset PIN');
  await staff.signIn({ slug: CAR_WASH.slug, pin: await owner.dialog.getByRole('status').innerText() });
  await owner.confirm('I’ve noted it');
  await owner.press('Disable: Sipho');
  await owner.confirm('Disable');
  await owner.press('Enable: Sipho');
  await owner.press('Delete: Sipho');
  await owner.confirm('Delete');
  await expect(owner.row('Sipho')).toHaveCount(0);

  await owner.open('Members');
  await owner.expectAccessiblePage('Members');
  await owner.press('Add a member');
  await owner.fill({ Name: 'José O’Brien', 'Mobile number': '082 111 0009' });
  await owner.confirm('Add a member');
  await owner.expectProblem('Mobile number', /Another member/);
  await owner.fill({ 'Mobile number': '082 111 0010' });
  await owner.confirm('Add a member');
  await owner.expectPage('José O’Brien');
  await owner.press('Change email');
  await owner.fill({ 'Email address': 'jose@example.com' });
  await owner.confirm('Save');
  await owner.press('Detach number');
  await owner.confirm('Detach number');
  await expect(owner.dialog).toBeHidden();
  await owner.fill({ Name: 'José Byrne' });
  await owner.press('Save');
  await owner.expectPage('José Byrne');
  await owner.follow('← All members');
  await owner.fill({ Search: 'jose byr' });
  await expect(page.locator('tbody tr')).toHaveText([/^José Byrnejose@example.com/]);
  await owner.follow('José Byrne');
  await owner.press('Erase member');
  await owner.confirm('Erase member');
  await expect(page.getByText('Nobody matches that.')).toBeVisible();

  await owner.open('Programs');
  await owner.fill({ Reward: 'A free wax' });
  await owner.press('Publish this version');
  await expect(owner.row('A free wax')).toContainText('Current');
  await owner.expectAccessiblePage('Programs');
  await owner.press('Make current: A free full wash');
  await owner.confirm('Make current');
  await expect(owner.field('Reward')).toHaveValue('A free full wash');
});

test('an owner changes the settings, and the audit log shows it', async ({ page }) => {
  const owner = new Console(page);
  await owner.signInAsOwner(CAFE.slug, '/messages');
  await expect(page.getByRole('meter', { name: /^0 of today’s (800|4,000) sent/ })).toHaveCount(2);
  await owner.expectAccessiblePage('Activity');
  await owner.open('Settings');
  await owner.expectAccessiblePage('Settings');

  await owner.follow('Domains');
  await owner.fill({ 'Domain name': 'cards.cafe.example' });
  await page.keyboard.press('Enter');
  await expect(owner.row('TXT')).toContainText('_regulars.cards.cafe.example');
  await owner.press('Check the records: cards.cafe.example');
  await expect(page.getByRole('alert')).toHaveText('The demo does not look up DNS records.');
  await owner.expectAccessiblePage('Settings');

  await owner.follow('Counter');
  await owner.fill({ 'Hours before staff sign in again': '25' });
  await owner.press('Save');
  await owner.expectProblem('Hours before staff sign in again', /from 1 to 24/);
  await owner.expectAccessiblePage('Settings');

  await owner.follow('Sign-in');
  await owner.fill({ Emails: '120' });
  await page.getByRole('radio', { name: /Private client area/ }).check();
  await owner.field('Send codes by, in this order').selectOption('SMS');
  await owner.field('Also allow passwords').check();
  await owner.press('Save');
  await owner.expectProblem('Also allow passwords', /by email too/);
  await owner.field('Also allow passwords').uncheck();
  await page.getByText('Advanced settings').click();
  await owner.press('Save');
  await owner.expectAccessiblePage('Settings');

  await owner.open('Audit log');
  await expect(page.locator('tbody tr')).toHaveText([
    /^Sign-in policy: edited/,
    /^Domain: requested/,
    /^Owner: signed in/,
  ]);
  await owner.expectAccessiblePage('Audit log');
  const [newest = ''] = (await owner.download('Export JSON Lines'))
    .split('\n')
    .filter((line) => line.includes('policy'));
  expect(JSON.parse(newest)).toMatchObject({
    payload: { sign_up: 'invite_only', channels: ['sms'], session_hours: 24, budgets: { emails: 120 } },
  });
});

test.describe('on a vendor’s own domain', () => {
  const domain = 'club.localhost';
  const staff = [{ name: 'Kit', role: 'ADMIN', pin: CAFE_ADMIN_PIN }];
  test.use({ serverOptions: { vendors: [vendorWith('club', { preset: 'loyalty' }, { domain, staff })] } });

  test('the console is at /admin, and the poster leads to that domain', async ({ page, server }) => {
    const admin = new Console(page);
    await page.goto(`http://${domain}:${new URL(server.origin).port}/admin/poster`);
    await admin.press('Sign in with a PIN');
    await admin.fill({ PIN: CAFE_ADMIN_PIN });
    await admin.expectAccessiblePage('Sign in');
    await admin.press('Sign in');
    expect(await readQrCode(page.getByRole('article'))).toMatch(/^https?:\/\/club\.localhost[:\d]*\?branch=/);
  });
});
