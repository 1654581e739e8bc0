import { readFileSync } from 'node:fs';
import { Console } from './support/console.ts';
import { CAFE, CAR_WASH } from './support/demo.ts';
import { expect, test } from './support/fixtures.ts';

// As Excel saves it on Windows, under home-made headings.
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

const DOUBTFUL = [
  'Name,Mobile,Landlord email,Stamps,Punches,Total points,Birthday,Marketing,Muted',
  'Ada Whitlock,202 555 0101,sam@example.com,14,2,120,03/04/1990,yes,yes',
  'Ben Ortiz,202 555 0102,lou@example.com,7,1,5,11/02/1985,yes,no',
  'Cora Lind,202 555 0103,,0,0,0,,no,no',
  'Dev Rao,202 555 0104,,3,0,0,,no,no',
].join('\n');

async function choose(owner: Console, name: string, content: string | Buffer) {
  const buffer = Buffer.from(content);
  await owner.page.locator('input[type=file]').setInputFiles({ name, mimeType: 'text/csv', buffer });
}

test('an owner answers what the file leaves in doubt, and sees three members change', async ({ page }) => {
  const owner = new Console(page);
  const question = (name: string) => page.getByRole('group', { name });
  const members = page.getByRole('region', { name: 'How they will appear' }).getByRole('listitem');
  const start = page.getByRole('button', { name: 'Start the import' });
  await owner.signInAsOwner(CAFE.slug, '/data');

  await choose(owner, 'doubts.csv', DOUBTFUL);

  await expect(question('Stamps: which column is the right one?')).toContainText('14 · 7 · 0');
  await expect(members).toHaveCount(3);
  await expect(members.first()).toContainText('Stamps2 of 3Rewards owed4');
  await expect(start).toBeDisabled();
  await owner.expectAccessiblePage('doubts.csv');

  // One answer does not pass for all of them.
  await owner.press('Use “Punches”');
  await expect(members.first()).not.toContainText('Rewards owed');
  await expect(start).toBeDisabled();
  await page.reload();
  await owner.press('Use as: Points');
  await owner.press('Yes means they do not want them');
  await expect(start).toBeEnabled();

  await expect(question('Is this the customer’s own email address?')).toContainText('If you do not answer');
  await owner.press('Month first (12/24)');
  await expect(members.first()).toHaveText(
    'Ada Whitlock+12025550101Stamps2 of 3Points120BirthdayMar 4, 1990ConsentNone',
  );
  await expect(members.nth(1)).toContainText('ConsentSMS');
  await start.click();
  await expect(page.getByText('The import has finished.')).toBeVisible();
});

test('lists on several sheets are joined when the owner says so', async ({ page }) => {
  const owner = new Console(page);
  const members = page.getByRole('region', { name: 'How they will appear' }).getByRole('listitem');
  await owner.signInAsOwner(CAFE.slug, '/data');
  const file = new URL('../cases/import-columns/list-on-two-sheets.xlsx', import.meta.url);

  await choose(owner, 'lists.xlsx', readFileSync(file));

  await expect(members).toHaveCount(1);
  await expect(page.getByRole('button', { name: 'Start the import' })).toBeDisabled();
  await owner.press('All the lists together');
  await expect(members).toHaveText([/^Ben Ortiz/, /^Ada Whitlock/]);
  await expect(page.getByRole('button', { name: 'Start the import' })).toBeEnabled();
});

test('a file without a usable row says why, in the language of the page', async ({ page }) => {
  const owner = new Console(page);
  await owner.signInAsOwner(CAFE.slug, '/data');
  await page.addInitScript(() => Object.defineProperty(navigator, 'languages', { value: ['de'] }));
  await page.reload();

  await choose(owner, 'liste.csv', 'Name,Telefon\nAda,12345');

  await expect(page.getByRole('alert')).toContainText('Keine Zeile ist verwendbar.');
  await expect(owner.row('Ada')).toContainText('Diese Telefonnummer ist zu kurz.');
});

test('a shop that has just signed up is sent to make its card, and then imports', async ({ page }) => {
  const owner = new Console(page);
  await page.goto('/owner/signup');
  await owner.fill({
    'Business name': 'Fresh',
    'Email address': 'zoe@fresh.example',
    Password: 'rye and caraway',
  });
  await owner.pressForMessage('Create my account');
  await owner.codeField.fill(await owner.latestCode());
  await owner.expectPage('What are you setting up?');
  await page.goto('/v/fresh/admin/data');

  await choose(owner, 'first.csv', 'Name,Email,Stamps\nAda Whitlock,ada@example.com,8');

  await expect(page.getByRole('alert')).toContainText('No row can be used.');
  await owner.expectAccessiblePage('first.csv');
  await owner.follow('Set up the card first');
  await owner.fill({ Reward: 'A free loaf', 'Stamps to earn it': '6' });
  await owner.press('Publish this version');
  await expect(owner.row('A free loaf')).toBeVisible();
  await page.goBack();
  await owner.press('Check the rows again');
  await expect(page.getByRole('region', { name: 'How they will appear' })).toContainText(
    'Stamps2 of 6Rewards owed1',
  );
  await owner.press('Start the import');
  await expect(page.getByText('The import has finished.')).toBeVisible();
});
