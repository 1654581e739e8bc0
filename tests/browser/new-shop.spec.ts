import type { APIRequestContext } from '@playwright/test';
import { Console } from './support/console.ts';
import { expect, test } from './support/fixtures.ts';
import type { Member } from './support/member.ts';
import { expectAccessible } from './support/page.ts';

const SLUG = 'bakery';
const OWNER = 'zoe@bakery.example';

const phoneOf = (customer: number) => `+1202555${String(100 + customer).padStart(4, '0')}`;
const emailOf = (customer: number) => `customer${customer}@example.com`;

async function messagesTo(request: APIRequestContext, to: string) {
  const response = await request.get('/dev/messages', { params: { to } });
  return (await response.json()) as { subject: string | null; text: string }[];
}

/** Makes the join page's two calls without drawing it, which is many times quicker. */
async function joinByApi(request: APIRequestContext, contact: string) {
  const call = async (step: string, data: object) => {
    const response = await request.post(`/api/v1/vendors/${SLUG}/members/otp/${step}`, { data });
    await expect(response).toBeOK();
    return (await response.json()) as { otp_id: string };
  };
  const { otp_id } = await call('request', { [contact.includes('@') ? 'email' : 'phone_e164']: contact });
  const [message] = await messagesTo(request, contact);
  await call('verify', { otp_id, otp_code: /\b\d{6}\b/.exec(message?.text ?? '')?.[0] });
}

/** Gives a number, is moved to email for this reason, and joins there. The phone is then a stranger's again. */
async function joinAfterMoving(member: Member, phone: string, email: string, reason: string) {
  const { page } = member;
  await page.goto(`/v/${SLUG}`);
  await page.getByLabel('Mobile number').fill(phone);
  await member.press('Send me a code');
  await expect(page.getByRole('alert')).toHaveText(`${reason} You can use your email address instead.`);
  await page.getByLabel('Email address').fill(email);
  await member.pressAndTypeCode();
  await expect(member.qr).toBeVisible();
  await member.press('Sign out');
  await expect(page.getByLabel('Mobile number')).toBeVisible();
}

test('a shop that accepts every default takes 61 customers on its own network, and can ask for more', async ({
  page,
  elsewhere: customer,
  request,
}) => {
  const owner = new Console(page);
  await page.goto('/owner/signup');
  await expect(
    page.getByText(/up to 24 sign-in codes by text, within your country, and 200 by/),
  ).toBeVisible();
  await owner.fill({ 'Business name': 'Bakery', 'Email address': OWNER, Password: 'rye and caraway' });
  await owner.pressAndTypeCode('Create my account');
  // The reward and the first person's name have no default.
  for (const [step, answers] of [
    ['What are you setting up?', {}],
    ['Make it yours', {}],
    ['Choose the reward', { Reward: 'A free loaf' }],
    ['Name your branch', {}],
  ] as const) {
    await owner.expectPage(step);
    await owner.fill(answers);
    await owner.press('Continue');
  }
  await owner.fill({ Name: 'Sam' });
  await owner.press('Create PIN');
  await owner.press('Continue');
  await owner.follow('Go to my console');

  for (let n = 1; n <= 24; n++) await joinByApi(request, phoneOf(n));
  // The owner's two warnings come first, so that the newest message is then always a customer's code.
  await expect
    .poll(async () => (await messagesTo(request, OWNER)).filter(({ subject }) => subject?.includes('limit')))
    .toHaveLength(2);
  await joinAfterMoving(customer, phoneOf(25), emailOf(25), 'We can’t send a code to your phone just now.');
  for (let n = 26; n <= 60; n++) await joinByApi(request, emailOf(n));
  await joinAfterMoving(customer, '+33 6 12 34 56 78', emailOf(61), 'We can’t send codes to that country.');

  // The figures trail by the worker's delay.
  await expect(async () => {
    await page.reload();
    const members = page.getByRole('region', { name: 'Members', exact: true });
    await expect(members.locator('strong')).toHaveText('61', { timeout: 3000 });
  }).toPass();
  const banner = page.getByRole('region', { name: 'Message limits' });
  await expect(banner).toContainText(/texts \(24\) has been reached\. Customers can use email instead/);
  await owner.press('Ask for more');
  await owner.fill({ 'What do you need? (optional)': 'A <b>busy</b> launch' });
  await owner.confirm('Send the request');
  await expect(banner).toContainText('You asked for more on');
  await owner.follow('Messages');
  await expect(page.getByRole('meter', { name: /^24 of today’s 24 sent/ })).toBeVisible();
  await expectAccessible(page);

  const operator = new Console(customer.page);
  await operator.signInAsOperator();
  await operator.page.getByRole('region', { name: 'Requests for higher ceilings' }).getByRole('link').click();
  await expect(operator.page.getByText('A <b>busy</b> launch')).toBeVisible();
  await operator.fill({ 'Phone messages a day': '500' });
  await operator.press('Save');
  await expect(operator.page.getByText('Asks for more')).toBeHidden();

  await page.reload();
  await expect(page.getByRole('meter', { name: /^24 of today’s 400 sent/ })).toBeVisible();
  await expect(banner).toBeHidden();
});
