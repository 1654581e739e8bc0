import { Console } from './support/console.ts';
import { ALMOST_THERE, CAR_WASH } from './support/demo.ts';
import { expect, test } from './support/fixtures.ts';

const CAR_WASH_ADMIN_PIN = '739164';
const NEW_NUMBER = '+27821110031';

test('an admin undoes a stamp with a reason, and the owner merges a changed number', async ({
  member,
  elsewhere,
  staff,
}) => {
  await member.join(CAR_WASH.slug, NEW_NUMBER, 'Thandi N');
  await staff.signIn(CAR_WASH);
  await staff.scanByKeyboard(await member.qrText(CAR_WASH.slug));
  await member.expectStamps(1, 10);

  const { page } = elsewhere;
  const admin = new Console(page);
  await page.goto(`/v/${CAR_WASH.slug}/admin/members`);
  await admin.press('Sign in with a PIN');
  await admin.fill({ PIN: CAR_WASH_ADMIN_PIN });
  await admin.press('Sign in');
  await admin.follow('Thandi N');
  await admin.press(/^Undo: 1 stamp/);
  await admin.confirm('Undo');
  await admin.expectProblem('Reason', /Please fill this in/);
  await admin.fill({ Reason: 'Wrong <i>car</i>' });
  await admin.expectAccessiblePage('Thandi N');
  await admin.confirm('Undo');
  await expect(admin.row('1 stamp taken back')).toContainText(/Reason: Wrong <i>car<\/i>.*Lerato/);
  await expect(admin.row('Sipho')).toContainText('Undone');
  await expect(page.getByRole('button', { name: /^Undo/ })).toHaveCount(0);
  await admin.expectStamps(0, 10);
  await member.expectStamps(0, 10);
  await expect(page.getByRole('link', { name: 'Merge records' })).toHaveCount(0);
  await admin.press('Menu');
  await admin.press('Sign out');
  await admin.expectPage('Owner sign-in');

  const owner = new Console(page);
  await owner.signInAsOwner(CAR_WASH.slug, '/members');
  await owner.follow('Thandi Nkosi');
  await owner.field('Day').selectOption('24');
  await owner.field('Month').selectOption('December');
  await owner.press('Save');
  await expect(page.getByText('Saved', { exact: true })).toBeVisible();
  await owner.follow('Merge records');
  await owner.fill({ Search: 'thandi' });
  await owner.press(`Compare: ${NEW_NUMBER}`);
  await expect(page.getByText(`${NEW_NUMBER} is freed`)).toBeVisible();
  await owner.field(`Keep this one: ${NEW_NUMBER}`).check();
  await expect(page.getByText(`${ALMOST_THERE} is freed`)).toBeVisible();
  await owner.expectAccessiblePage('Merge records');
  await owner.press('Merge');
  await owner.confirm('Merge');
  await owner.expectPage('Thandi N');
  await expect(owner.field('Month')).toHaveValue('12');
  await expect(owner.row('9 stamps from the merged record')).toBeVisible();
  await expect(owner.row('Opening balance: 9 stamps')).toContainText('Merged record');
  await expect(page.getByRole('button', { name: /^Undo/ })).toHaveCount(0);
  await member.expectStamps(9, 10);

  // The record that ended has no page, so its entries lead to the one that was kept.
  await owner.open('Activity');
  await owner.follow('Ledger');
  await owner.row('Opening balance: 9 stamps').getByRole('link').click();
  await owner.expectPage('Thandi N');
});
