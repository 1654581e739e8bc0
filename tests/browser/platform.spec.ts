import { Console, DEMO_PASSWORD } from './support/console.ts';
import { CAFE } from './support/demo.ts';
import { expect, test } from './support/fixtures.ts';

const REASON = '=1+1 <b>ticket</b>';

test('an operator suspends a vendor, impersonates its owner and exports the audit log', async ({
  page,
  elsewhere,
}) => {
  const operator = new Console(page);
  await page.goto('/platform-admin');
  await operator.expectAccessiblePage('Platform console');
  await operator.signInAsOperator();
  await operator.expectAccessiblePage('Vendors');
  await operator.follow('Corner Cafe');
  await operator.press('Suspend');
  await operator.fill({ Reason: 'Unpaid' });
  await operator.confirm('Suspend');
  await expect(page.getByText(/^Suspended since .* Unpaid$/)).toBeVisible();
  await operator.expectAccessiblePage('Corner Cafe');
  await elsewhere.page.goto(`/v/${CAFE.slug}`);
  await expect(elsewhere.page.getByText('This service is paused')).toBeVisible();
  await operator.press('Reactivate');
  await operator.confirm('Reactivate');

  await operator.press('Impersonate');
  await operator.confirm('Impersonate');
  await operator.expectProblem('Reason', /Please fill this in/);
  await operator.fill({ Reason: REASON });
  await operator.confirm('Impersonate');
  await operator.expectPage('Activity');
  await operator.open('Staff');
  await expect(page.getByRole('region', { name: 'Impersonation' })).toContainText(REASON);
  await operator.press('Disable: Jordan');
  await operator.confirm('Disable');
  await expect(operator.row('Jordan')).toContainText('Disabled');
  await expect(page.getByRole('button', { name: /Add a person|Reset PIN/ })).toHaveCount(0);
  await operator.expectAccessiblePage('Staff');
  await operator.press('Stop');
  await operator.expectPage('Corner Cafe');
  const session = await page.request.get('/api/v1/admin/session', { headers: { 'X-Vendor': CAFE.slug } });
  expect(session.status()).toBe(401);

  await operator.follow('Its audit log');
  await expect(operator.row('Staff: disabled')).toContainText('Owner Impersonated by Demo Admin');
  await operator.expectAccessiblePage('Audit log');
  const csv = await operator.download('Export CSV');
  const actions = [
    'impersonation.stop',
    'staff.disable',
    'impersonation.start',
    'vendor.reactivate',
    'vendor.suspend',
  ];
  expect(csv.match(/(impersonation|staff|vendor)\.[a-z]+/g)).toEqual(actions);
  expect(csv.startsWith('\uFEFF')).toBe(true);
  const lines = (await operator.download('Export JSON Lines')).trim().split('\n');
  expect(lines.map((line): unknown => JSON.parse(line))).toContainEqual(
    expect.objectContaining({
      action: 'impersonation.start',
      payload: expect.objectContaining({ reason: REASON }),
    }),
  );
});

test('a super admin manages vendors, flags and admins, and a read-only admin only looks', async ({
  page,
  elsewhere,
}) => {
  const [operator, reader] = [new Console(page), new Console(elsewhere.page)];
  await operator.signInAsOperator();
  await operator.press('Create a vendor');
  await operator.fill({ 'Business name': 'Bike Shed', Slug: CAFE.slug, 'Owner’s email': 'bo@bikes.example' });
  await operator.confirm('Create a vendor');
  await operator.expectProblem('Slug', /taken/);
  await operator.field('Slug').clear();
  await operator.confirm('Create a vendor');
  await operator.fill({ 'Billing plan': 'pro', 'Emails a day': '70' });
  await operator.field('May send to phones in').selectOption('Chosen countries');
  await operator.field('Add a country').selectOption('Ireland');
  await operator.press('Save');

  await operator.open('Feature flags');
  await operator.field('Open sign-up').uncheck();
  await operator.press('Save');
  await operator.expectAccessiblePage('Feature flags');
  await operator.open('Admins');
  await operator.press('Remove: Demo Admin');
  await operator.confirm('Remove');
  await expect(operator.dialog.getByRole('alert')).toContainText(/last/);
  await operator.confirm('Cancel');
  await operator.press('Add an admin');
  await operator.fill({
    Name: 'Rae',
    'Email address': 'rae@regulars.example',
    'First password': DEMO_PASSWORD,
  });
  await operator.confirm('Add an admin');
  await expect(operator.row('Rae')).toContainText('Read-only');
  await operator.expectAccessiblePage('Admins');

  await reader.page.goto('/owner/signup');
  await reader.expectPage('Sign-up is closed');
  await reader.signInAsOperator('rae@regulars.example');
  const buttons = reader.page.getByRole('main').getByRole('button');
  await expect(buttons).toHaveCount(0);
  await reader.follow('Bike Shed');
  await expect(reader.page.getByRole('region', { name: 'Billing and ceilings' })).toContainText(
    /planpro.*day70.*Ireland/,
  );
  await expect(buttons).toHaveCount(0);
  for (const section of ['Feature flags', 'Admins']) {
    await reader.open(section);
    await reader.expectPage(section);
    await expect(buttons).toHaveCount(0);
  }

  await operator.open('Vendors');
  await operator.follow('Bike Shed');
  await operator.press('Delete vendor');
  await operator.fill({ 'Type bike-shed to confirm': 'bike' });
  await operator.confirm('Delete vendor');
  await operator.expectProblem('Type bike-shed to confirm', /slug/);
  await operator.fill({ 'Type bike-shed to confirm': 'bike-shed' });
  await operator.confirm('Delete vendor');
  await expect(operator.row('Corner Cafe')).toBeVisible();
  await expect(operator.row('Bike Shed')).toHaveCount(0);
});
