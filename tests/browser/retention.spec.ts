import { Console } from './support/console.ts';
import { CAFE } from './support/demo.ts';
import { expect, test } from './support/fixtures.ts';

const MONTHS = 'Months without activity';

test('an owner is warned before shortening retention, and the choice is kept', async ({ page }) => {
  const owner = new Console(page);
  await owner.signInAsOwner(CAFE.slug, '/settings/retention');
  await expect(owner.field(MONTHS)).toHaveValue('24');
  await owner.fill({ [MONTHS]: '2' });
  await owner.press('Save');
  await owner.expectProblem(MONTHS, /from 6 to 120/);

  await owner.fill({ [MONTHS]: '12' });
  await page.getByRole('radio', { name: /^Delete/ }).check();
  const warning = page.getByText(/more than 12 months is erased/);
  await expect(warning).toBeVisible();
  await owner.expectAccessiblePage('Settings');
  await owner.press('Save');
  await expect(warning).toBeHidden();

  await page.reload();
  await expect(owner.field(MONTHS)).toHaveValue('12');
  await expect(page.getByRole('radio', { name: /^Delete/ })).toBeChecked();
  await owner.open('Audit log');
  await expect(owner.row('Retention: edited')).toBeVisible();
});
