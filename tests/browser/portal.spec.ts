import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Console } from './support/console.ts';
import { expect, test } from './support/fixtures.ts';
import type { Member } from './support/member.ts';
import { expectAccessible } from './support/page.ts';
import { vendorWith } from './support/vendors.ts';

const STUDIO = 'north-studio';
const ALEX = '07400 123456';

// Chromium takes any name under `localhost` to mean this machine.
const DOMAIN = 'club.localhost';
const letter = { doctype: 'letter', status: 'SENT', content: { title: 'Welcome aboard' } };
const club = vendorWith(
  'harbour-club',
  { preset: 'portal' },
  {
    domain: DOMAIN,
    portal: { appointments: true, points: true, documents: true },
    members: [{ phone: ALEX, portal: { documents: [letter] } }],
  },
);
test.use({ serverOptions: { vendors: [club], env: { WEBHOOKS_ALLOW_LOOPBACK: 'true' } } });

const heading = ({ page }: Member, name: string) => page.getByRole('heading', { name, exact: true });
const part = ({ page }: Member, name: string) => page.getByRole('region', { name, exact: true });

async function signIn(member: Member, address: string, phone = ALEX) {
  await member.page.goto(address);
  await member.page.getByLabel('Mobile number').fill(phone);
  await member.pressAndTypeCode(/^Send me a/);
}

async function openAlex(owner: Console) {
  await owner.open('Members');
  await owner.follow('Alex Morgan');
  await owner.expectPage('Alex Morgan');
}

test('a quote goes from the console, through the invitation and the SMS link, to its client', async ({
  member: alex,
  elsewhere,
}) => {
  const owner = new Console(elsewhere.page);
  await owner.signInAsOwner(STUDIO);
  await openAlex(owner);
  await owner.follow('New document');
  await owner.press('Add a line');
  await owner.fill({
    Title: 'Wedding day',
    Text: 'From **noon**. <img src=x onerror=alert(1)> [Map](javascript:alert(1))\n\n|Hours|\n|-:|\n|8|',
    Item: 'Photography',
    Quantity: '1,000',
    'Unit price': '199.99',
    Currency: 'gbp',
    'Internal notes': 'Could go lower',
  });
  await owner.press('Save draft');
  await owner.expectProblem('Quantity', /no mark between thousands/);
  await owner.fill({ Quantity: '7.5' });
  await owner.field('Bank transfer').check();
  await expect(part(owner, 'Preview').getByRole('row', { name: 'Total' })).toContainText('£1,499.93');
  await owner.press('Save draft');
  await owner.expectAccessiblePage('Quote 2');
  await owner.press('Send');
  await owner.confirm('Send');
  await expect(owner.dialog).toContainText('on its way');
  await expectAccessible(owner.page);
  await expect.poll(async () => (await alex.inbox())[0]?.text).toContain('userDocNo=2');

  await alex.page.goto(await alex.latestLink());
  await alex.page.getByLabel('Mobile number').fill(ALEX);
  await alex.pressForMessage(/^Send me a/);
  await alex.page.goto(await alex.latestLink());

  await expect(heading(alex, 'Wedding day')).toBeVisible();
  await expect(alex.page).toHaveURL(`/v/${STUDIO}/documents/by-number/quote/2`);
  const paper = alex.page.getByRole('article');
  await expect(paper.getByRole('row', { name: 'Total' })).toContainText('£1,499.93');
  await expect(paper).toContainText('From noon. <img src=x onerror=alert(1)> Map');
  await expect(paper.locator('img, a')).toHaveCount(0);
  await expect(paper).toContainText('Sort code');
  await expect(paper).not.toContainText('Could go lower');
  await expectAccessible(alex.page);
  await alex.page.emulateMedia({ media: 'print' });
  await expect(alex.page.getByRole('button')).toHaveCount(0);
  await expect(paper).toBeVisible();

  await owner.confirm('Done');
  await owner.follow('← Alex Morgan');
  await expect(owner.row('Wedding day')).toContainText(/Sent.*\d:\d\d/);
});

test('a dashboard is fed entirely through an API key, and a webhook tells of it', async ({
  member,
  elsewhere,
  request,
}) => {
  const received: string[] = [];
  const receiver = createServer(({ headers }, response) => {
    received.push(String(headers['webhook-id']));
    response.end();
  }).listen(0, '127.0.0.1');
  await once(receiver.unref(), 'listening');
  const owner = new Console(elsewhere.page);
  await owner.signInAsOwner(STUDIO, '/connections');
  await owner.press('Add an endpoint');
  await owner.fill({ Address: `http://127.0.0.1:${(receiver.address() as AddressInfo).port}/` });
  await owner.confirm('Save');
  await expect(owner.dialog).toContainText('whsec_');
  await owner.confirm('Done');
  await owner.press('Create a key');
  await owner.fill({ Name: 'Booking system' });
  for (const scope of ['Add and update members', 'Keep appointments', 'Add and spend points']) {
    await owner.field(scope).check();
  }
  await expectAccessible(owner.page);
  await owner.confirm('Save');
  const key = await owner.dialog.getByText(/^rk_/).innerText();
  await owner.confirm('Done');
  await owner.expectAccessiblePage('Connections');

  const call = async (method: string, path: string, data: object) => {
    const headers = { Authorization: `Bearer ${key}`, 'Idempotency-Key': 'sale-1' };
    const customer = { external_id: 'c-7', phone_e164: '07400 654321' };
    const options = { method, headers, data: { member: customer, ...data } };
    return (await request.fetch(`/api/v1/integrations/${path}`, options)).status();
  };
  const appointment = { title: 'Newborn session', starts_at: '2098-07-01T09:30:00Z' };
  expect([
    await call('PUT', 'members', {
      name: 'Priya Shah',
      details: { fields: [{ label: 'Pet', value: 'Biscuit' }] },
    }),
    await call('PUT', 'appointments', { external_id: 'b-1', appointment }),
    await call('POST', 'points', { points: 1250, reason: 'Deposit' }),
  ]).toEqual([200, 200, 200]);

  await signIn(member, `/v/${STUDIO}`, '07400 654321');
  await expect(heading(member, 'Hello, Priya')).toBeVisible();
  // London's summer time, whatever the browser's zone.
  await expect(part(member, 'Next appointment')).toContainText(/Newborn session.*July 1, 2098.*10:30/);
  await expect(member.page.getByRole('link', { name: 'Book another appointment' })).toHaveAttribute(
    'href',
    'https://north-studio.example/book',
  );
  await expect(part(member, 'Your points')).toContainText(/1,250.*Deposit.*\+1,250/);
  await expect(part(member, 'Your details')).toContainText('Biscuit');
  await expect(part(member, 'Documents')).toContainText('When we send you a quote');
  await expectAccessible(member.page);
  await member.page.goto(`/v/${STUDIO}/documents/by-number/quote/1`);
  await expect(heading(member, 'This document isn’t here')).toBeVisible();

  await owner.page.getByRole('button', { name: 'Revoke' }).click();
  await owner.confirm('Revoke');
  await expect(owner.row('Booking system')).toHaveCount(0);
  expect(await call('PUT', 'members', {})).toBe(401);
  await owner.page.getByRole('link', { name: 'Deliveries' }).click();
  await expect(owner.row('member.joined')).toContainText('Delivered');
  await owner.expectAccessiblePage('Deliveries');
  await expect(owner.row('member.signed_in')).toContainText('Delivered');
  const before = [...received];
  await owner.press('Send again: member.joined');
  await expect.poll(() => received).toEqual([...before, before[0]]);
  receiver.close();
});

test('what the owner keeps in the console shows in the portal', async ({ member, elsewhere }) => {
  const owner = new Console(elsewhere.page);
  await owner.signInAsOwner(STUDIO, '/portal');
  await owner.field('Documents').uncheck();
  await owner.press('Add a payment method');
  await owner.press('Save');
  await owner.page.locator(':focus').fill('Cash');
  await owner.expectAccessiblePage('Client portal');
  await owner.press('Save');
  await expect(owner.page.getByRole('status')).toHaveText('Saved');
  await openAlex(owner);
  await expectAccessible(owner.page);

  await owner.press('Add an appointment');
  await owner.fill({ Title: 'Summer shoot', Starts: '2098-07-01T10:30' });
  await expectAccessible(owner.page);
  await owner.confirm('Save');
  await owner.press('Edit: Family portrait session');
  await owner.field('Status').selectOption('Cancelled');
  await owner.confirm('Save');
  await owner.press('Spend points');
  await owner.dialog.getByLabel('Points').fill('171');
  await owner.fill({ Reason: 'A print' });
  await owner.confirm('Save');
  await expect(owner.dialog).toContainText('doesn’t have that many');
  await owner.dialog.getByLabel('Points').fill('70');
  await owner.confirm('Save');
  await owner.press('Edit: Client details');
  await owner.fill({ Value: 'Juniper and Moss' });
  await owner.confirm('Save');
  await expect(owner.dialog).toHaveCount(0);

  await signIn(member, `/v/${STUDIO}/portal`);
  await expect(part(member, 'Next appointment')).toContainText(/Choosing your prints.*Summer shoot.*10:30/);
  await expect(part(member, 'Next appointment')).not.toContainText('Family');
  await expect(part(member, 'Your points')).toContainText(/100.*A print.*-70/);
  await expect(part(member, 'Your details')).toContainText('Juniper and Moss');
  await expect(part(member, 'Documents')).toHaveCount(0);
});

test('on a vendor’s own domain, an invitation without an action leads to the list', async ({
  member,
  server,
}) => {
  const { page } = member;
  const origin = server.origin.replace('127.0.0.1', DOMAIN);

  await signIn(member, `${origin}/login?redirect=documents`);
  await expect(page).toHaveURL(`${origin}/documents`);
  await page.getByRole('link', { name: 'Welcome aboard' }).click();
  await expect(page).toHaveURL(/localhost:\d+\/documents\/\d{4}\/welcome-aboard$/);
  await page.reload();
  await expect(heading(member, 'Welcome aboard')).toBeVisible();
  await page.goto(`${origin}/login?redirect=documents&action=openDocument&doctype=letter&userDocNo=1`);
  await expect(heading(member, 'Welcome aboard')).toBeVisible();

  await page.goto(`${origin}/portal`);
  await page.getByLabel('Language').selectOption('Deutsch');
  await expect(part(member, 'Nächster Termin')).toContainText('Kein Termin gebucht');
  await expectAccessible(page);
  await member.press('Abmelden');
  await expect(page).toHaveURL(`${origin}/login`);
  await page.goto(`${origin}/documents/by-number/letter/1`);
  await expect(page).toHaveURL(/\/login\?next=/);
});
