import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Page } from '@playwright/test';
import { Authenticator, withoutAutofill } from './support/authenticator.ts';
import { Console } from './support/console.ts';
import { CAFE, CAR_WASH } from './support/demo.ts';
import { test as base, expect } from './support/fixtures.ts';
import type { Member } from './support/member.ts';
import { expectAccessible, refuseAsStale } from './support/page.ts';

const ANA = 'ana@example.com';
const VERIFY = `/api/v1/vendors/${CAR_WASH.slug}/members/passkey/verify`;

const test = base.extend<{ device: Authenticator }>({
  baseURL: ({ server }, use) => use(server.origin.replace('127.0.0.1', 'localhost')),
  device: [async ({ page }, use) => use(await Authenticator.of(page)), { auto: true }],
});

async function acceptOffer({ page }: Member) {
  await page.getByRole('button', { name: 'Create a passkey' }).click();
  await expect(page.getByText('Your passkey is saved.')).toBeVisible();
}

/** Has the authenticator make keys of one type, as a device that has no other would. */
async function allowOnly(page: Page, alg: number) {
  await page.evaluate((only) => {
    const create = CredentialsContainer.prototype.create.bind(navigator.credentials);
    navigator.credentials.create = async ({ publicKey } = {}) => {
      const pubKeyCredParams = publicKey?.pubKeyCredParams.filter((it) => it.alg === only) ?? [];
      const made = await create({ publicKey: publicKey && { ...publicKey, pubKeyCredParams } });
      const response = (made as PublicKeyCredential).response as AuthenticatorAttestationResponse;
      if (response.getPublicKeyAlgorithm() !== only) throw new Error('The key is of another type');
      return made;
    };
  }, alg);
}

test('from the demo’s address a member reaches a passkey, which autofill then uses with no message', async ({
  page,
  member,
  server,
}) => {
  await page.goto(`${server.origin}/v/${CAR_WASH.slug}`);
  await member.follow('Open on localhost for passkeys');
  await expect(page.getByRole('button', { name: 'Use a passkey' })).toBeVisible();
  await expect(page.getByLabel('Mobile number')).toHaveAttribute('autocomplete', 'tel webauthn');
  await expectAccessible(page);

  await member.join(CAR_WASH.slug, ANA);
  await expect(page.getByRole('region', { name: 'Passkey' })).toBeVisible();
  await expect(member.qr).toBeInViewport({ ratio: 1 });
  await expectAccessible(page);
  await acceptOffer(member);
  await expect.poll(async () => (await member.inbox())[0]?.text).toContain('A passkey was added');

  const sent = (await member.inbox()).length;
  await page.context().clearCookies();
  await page.goto(`/v/${CAR_WASH.slug}/account`);
  await expect(page.getByText(/^Last used/)).toBeVisible();
  await expect(page).toHaveURL(`/v/${CAR_WASH.slug}/account`);
  expect(await member.inbox()).toHaveLength(sent);
  await expectAccessible(page);
});

test('an offer that is declined does not return, and each type of key is added, used and removed', async ({
  page,
  member,
  device,
}) => {
  await withoutAutofill(page);
  await member.join(CAR_WASH.slug, ANA);
  await member.press('Don’t ask again');
  await member.press('Sign out');
  await expect(page).toHaveURL(/login/);
  await member.join(CAR_WASH.slug, ANA);
  await page.waitForLoadState('networkidle');
  await expect(page.getByRole('region', { name: 'Passkey' })).toHaveCount(0);

  await page.goto(`/v/${CAR_WASH.slug}/account`);
  for (const [name, alg] of Object.entries({ ES256: -7, Ed25519: -8, RS256: -257 })) {
    await allowOnly(page, alg);
    await member.follow('Add a passkey');
    await acceptOffer(member);
    await member.press('Sign out');
    await member.press('Use a passkey');
    await member.follow('Your account');

    await member.press(/^Change: Chrome/);
    await page.getByLabel('Name of the passkey').fill(name);
    await page.keyboard.press('Enter');
    await member.press(`Change: ${name}`);
    await member.press('Remove');
    await expect(page.getByText('With a passkey, you sign in')).toBeVisible();
    await expect.poll(() => device.passkeys()).toEqual([]);
  }
});

test('after an old sign-in, a member confirms by code and then gets their passkey', async ({
  page,
  member,
  device,
}) => {
  await member.join(CAR_WASH.slug, ANA);
  await page.goto(`/v/${CAR_WASH.slug}/account/passkey`);
  await refuseAsStale(page, '**/passkeys/options');
  await member.press('Create a passkey');
  await member.pressAndTypeCode(/^Send a code to/);
  await expect(page.getByText('Your passkey is saved.')).toBeVisible();
  expect(await device.passkeys()).toHaveLength(1);
});

test('with two shops in one browser, neither’s passkey opens or deletes the other’s', async ({
  page,
  member,
  device,
}) => {
  await withoutAutofill(page);
  for (const { slug } of [CAFE, CAR_WASH]) {
    await member.join(slug, ANA);
    await acceptOffer(member);
    await member.press('Sign out');
    await expect(page).toHaveURL(/login/);
  }
  await device.willPick(page, 'Corner Cafe');
  await member.press('Use a passkey');
  await expect(page.getByRole('alert')).toContainText(
    'another business or account. Choose the one named “Acme',
  );
  await device.willPick(page, 'Acme');
  await member.press('Use a passkey');
  await member.follow('Your account');
  expect(await device.passkeys()).toHaveLength(2);

  await member.press(/^Change: Chrome/);
  await member.press('Remove');
  await expect
    .poll(async () => (await device.passkeys()).map((it) => it.userName))
    .toEqual([`Corner Cafe · ${ANA}`]);
  await page.goto(`/v/${CAFE.slug}`);
  await member.press('Use a passkey');
  await expect(member.qr).toBeVisible();
});

test('a bad signature, a replay and a page at another origin are refused', async ({
  page,
  member,
  device,
}) => {
  await withoutAutofill(page);
  await member.join(CAR_WASH.slug, ANA);
  await acceptOffer(member);
  await member.press('Sign out');
  await device.spoilSignatures(true);
  await member.press('Use a passkey');
  await expect(page.getByRole('alert')).toContainText('We couldn’t accept that passkey');

  await device.spoilSignatures(false);
  const good = page.waitForRequest(`**${VERIFY}`);
  await member.press('Use a passkey');
  await expect(member.qr).toBeVisible();
  const refusalOf = async (data: unknown) => (await page.request.post(VERIFY, { data })).text();
  expect(await refusalOf((await good).postDataJSON())).toContain('a replay');

  // Another port is another origin, and the browser lets it ask for this host's passkeys.
  const other = createServer((_, response) => response.end('Another site'));
  await once(other.listen(0, '127.0.0.1'), 'listening');
  try {
    const challenge = await page.request.get(VERIFY.replace('verify', 'challenge'));
    await page.goto(`http://localhost:${(other.address() as AddressInfo).port}`);
    const credential = await page.evaluate(
      async (options) => {
        const publicKey = PublicKeyCredential.parseRequestOptionsFromJSON(options);
        return JSON.stringify(await navigator.credentials.get({ publicKey }));
      },
      (await challenge.json()) as PublicKeyCredentialRequestOptionsJSON,
    );
    expect(await refusalOf({ credential: JSON.parse(credential) as unknown })).toContain('another origin');
  } finally {
    other.close().closeAllConnections();
  }
});

test('an owner is offered one after a code, names it, signs in with it and removes it', async ({ page }) => {
  const owner = new Console(page);
  await page.goto('/owner/login');
  await expect(page.getByRole('button', { name: 'Use a passkey' })).toBeVisible();
  await owner.expectAccessiblePage('Owner sign-in');
  await expect(page.getByRole('link', { name: /^Continue with/ })).toHaveCount(0);
  await owner.press('Email me a code');
  await owner.fill({ 'Email address': `owner@${CAFE.slug}.example` });
  await owner.pressAndTypeCode('Send the code');
  await expect(page.getByRole('region', { name: 'Passkey' })).toBeVisible();
  await expectAccessible(page);
  await acceptOffer(owner);

  await page.context().clearCookies();
  await page.goto(`/v/${CAFE.slug}/admin/account`);
  await expect(owner.row('Chrome')).toContainText('Last used');
  await owner.press('Add a passkey');
  await expect(page.getByRole('alert')).toContainText('already has a passkey');
  await owner.expectAccessiblePage('Your account');
  await owner.press(/^Rename: Chrome/);
  await owner.fill({ 'Name of the passkey': 'Office laptop' });
  await owner.confirm('Save');
  await owner.press('Remove: Office laptop');
  await owner.confirm('Remove');
  await expect(page.getByText('You have no passkeys yet.')).toBeVisible();
});

test('a platform admin signs in with one, and needs neither password nor email', async ({ page }) => {
  const admin = new Console(page);
  await admin.signInAsOperator();
  await acceptOffer(admin);
  await page.context().clearCookies();
  await page.goto('/platform-admin/account');
  await expect(admin.row('Chrome')).toContainText('Last used');
  await admin.expectAccessiblePage('Your account');

  await refuseAsStale(page, '**/passkeys/options');
  await admin.press('Add a passkey');
  const signedIn = page.waitForResponse('**/platform/passkey/verify');
  await admin.press('Sign in again');
  expect((await signedIn).ok()).toBe(true);
  await admin.expectPage('Your account');
});
