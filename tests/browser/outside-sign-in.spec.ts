import { Console } from './support/console.ts';
import { CAR_WASH } from './support/demo.ts';
import { test as base, expect } from './support/fixtures.ts';
import { IdentityProvider } from './support/identity-provider.ts';

const OWNER = 'owner@acme-carwash.example';

const test = base.extend<{ providers: Record<'google' | 'microsoft', IdentityProvider>; owner: Console }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  providers: async ({}, use) => {
    const providers = {
      google: new IdentityProvider('google'),
      microsoft: new IdentityProvider('microsoft'),
    };
    await use(providers);
    for (const provider of Object.values(providers)) provider.stop();
  },
  serverOptions: async ({ providers: { google, microsoft } }, use) =>
    use({ env: { ...(await google.start()), ...(await microsoft.start()) } }),
  owner: async ({ page, server, providers }, use) => {
    for (const provider of Object.values(providers)) provider.register(server.origin);
    await use(new Console(page));
  },
});

async function continueWith(owner: Console, provider: string, answer = 'Allow') {
  await owner.page.context().clearCookies();
  await owner.page.goto('/owner/login');
  await owner.follow(`Continue with ${provider}`);
  await owner.follow(answer);
}

test('an owner continues with Google, sees the link and removes it', async ({ page, owner, providers }) => {
  providers.google.account = { sub: '1001', email: OWNER, email_verified: true, hd: 'acme-carwash.example' };
  await continueWith(owner, 'Google', 'Deny');
  await expect(page.getByRole('alert')).toContainText('Google did not sign you in');
  await owner.follow('Try again');
  await owner.follow('Allow');
  await expect(page).toHaveURL(`/v/${CAR_WASH.slug}/admin`);

  await owner.open('Your account');
  await expect(owner.row('Google')).toContainText(OWNER);
  await owner.expectAccessiblePage('Your account');
  await owner.press('Unlink: Google');
  await owner.confirm('Unlink');
  await expect(page.getByRole('link', { name: 'Link a Google account' })).toBeVisible();
});

for (const [name, provider, email_verified] of [
  ['Google', 'google', false],
  ['Microsoft', 'microsoft', true],
] as const) {
  test(`an owner’s address from ${name}, with email_verified ${email_verified}, opens nothing without our code`, async ({
    page,
    owner,
    providers,
  }) => {
    providers[provider].account = { sub: '2002', email: OWNER, email_verified, hd: 'acme-carwash.example' };
    await continueWith(owner, name);
    await owner.expectAccessiblePage(`Link your ${name} account`);
    const session = await page.request.get('/api/v1/admin/session', {
      headers: { 'X-Vendor': CAR_WASH.slug },
    });
    expect(session.status()).toBe(401);

    await expect(owner.field('Email address')).toHaveValue(OWNER);
    await owner.pressForMessage('Send the code');
    await expect(owner.codeField).toBeVisible();
    await page.reload();
    await owner.codeField.fill(await owner.latestCode());
    await expect(page).toHaveURL(`/v/${CAR_WASH.slug}/admin`);

    await continueWith(owner, name);
    await expect(page).toHaveURL(`/v/${CAR_WASH.slug}/admin`);
  });
}

test('someone with no business is shown the way, and their answer is no use in another browser', async ({
  page,
  owner,
  providers,
  elsewhere,
}) => {
  providers.google.account = { sub: '3003', email: 'ana@gmail.com', email_verified: true };
  const answer = page.waitForRequest(/with\/google\?code=/);
  await continueWith(owner, 'Google');
  await owner.expectAccessiblePage('No business has this address');
  await owner.follow('Set up your business');
  await owner.expectPage('Set up your business');

  await elsewhere.page.goto((await answer).url());
  await expect(elsewhere.page.getByRole('alert')).toContainText('began in another browser');
});
