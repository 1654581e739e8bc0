import { Console } from './support/console.ts';
import { CAR_WASH } from './support/demo.ts';
import { expect, test } from './support/fixtures.ts';

// As Excel saves it on Windows, under headings that mean nothing to anyone else.
const LIST = [
  'Who;Ring on;Punches;Cake day;Stamps',
  'Zoé Müller;082 111 0021;4;03/04/1990;1',
  '<b>Bongani</b>;082 111 0022;2;;1',
  'Thandi Nkosi;082 111 0009;0;;1',
  'Nobody;12;3;;1',
].join('\r\n');

test('an owner imports a list with its stamps, and exports it again', async ({ page, elsewhere }) => {
  const owner = new Console(page);
  const kind = (name: string) => page.getByRole('radio', { name, exact: true });
  await owner.signInAsOwner(CAR_WASH.slug, '/members');
  await owner.follow('Import a list');
  await owner.expectAccessiblePage('Import and export');

  await page.route('**/parts/0', (route) => route.abort(), { times: 1 });
  const buffer = Buffer.from(LIST, 'latin1');
  await owner.field('Choose a file').setInputFiles({ name: 'old.csv', mimeType: 'text/csv', buffer });
  await expect(owner.field('Character set')).toHaveAccessibleDescription(/This is a guess/);
  await expect(owner.field('Who')).toHaveAccessibleDescription(/^Zoé Müller · <b>Bongani<\/b>/);
  await expect(owner.field('Stamps')).toHaveValue('stamps');
  const start = page.getByRole('button', { name: 'Start the import' });
  await expect(start).toBeVisible();

  // A change that did not reach the server leaves its old preview there, which must not be started.
  await page.route('**/preview', (route) => route.abort(), { times: 1 });
  await owner.field('Who').selectOption('Full name');
  await expect(page.getByRole('alert')).toContainText('No connection');
  await expect(start).toBeHidden();

  await owner.field('Punches').selectOption('Stamps');
  await expect(owner.field('Stamps')).toHaveValue('');
  await owner.field('Cake day').selectOption('Birthday');
  await kind('1 Something left out').check();
  await expect(owner.row('Zoé Müller')).toContainText('03/04/1990');
  await owner.field('Order of dates').selectOption('Day first (24/12)');
  await expect(kind('0 Something left out')).toBeVisible();
  await expect(kind('2 New members')).toBeChecked();
  await expect(owner.row('Zoé Müller')).toHaveText('2Zoé Müller+278211100214Apr 3, 1990None');
  await kind('1 Already members').check();
  await expect(owner.row('Thandi Nkosi')).toBeVisible();
  await kind('1 Refused').check();
  await expect(owner.row('Nobody')).toContainText(/phone number/);
  await owner.expectAccessiblePage('old.csv');

  // With the page cut off from news of it, the import goes on by itself.
  await page.route('**/start', async (route) => {
    await page.route('**/admin/imports/*', (poll) => poll.abort());
    await route.continue();
  });
  await start.click();
  await expect(page.getByRole('progressbar', { name: 'Importing' })).toHaveAttribute('max', '4');
  await expect(page.getByText('Rows: 0 of 4')).toBeVisible();
  await page.unrouteAll();
  await page.goto(`/v/${CAR_WASH.slug}/admin/data`);
  await expect(owner.row('old.csv')).toContainText('Imported');
  await owner.follow('old.csv');
  await expect(page.getByRole('progressbar', { name: 'Imported' })).toHaveJSProperty('position', 1);
  expect(await owner.download('Download the refused rows')).toMatch(
    /^\uFEFFimport_row,import_reason,Who,.*\r?\n5,.+,Nobody,12,3,,1\s*$/,
  );
  expect(await owner.inbox()).toEqual([]);

  await elsewhere.join(CAR_WASH.slug, '082 111 0021');
  await elsewhere.expectStamps(4, 10);

  await owner.press('Delete: old.csv');
  await owner.confirm('Delete');
  await owner.expectPage('Import and export');
  const members = await owner.download('Download: Members');
  expect(members).toMatch(/^\uFEFF/);
  expect(members).toMatch(/Zoé Müller.*27821110021.*1990-04-03/);
  await expect(owner.row('old.csv')).toHaveCount(0);
});
