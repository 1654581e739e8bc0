import type { Page } from '@playwright/test';
import { expect, test } from './support/fixtures.ts';
import { expectAccessible } from './support/page.ts';

const markup = (label: string) => `"><img src=x onerror=alert(1)></script>${label} {count}$&`;
const shop = { legal_name: 'Test Ltd', country: 'ZA', time_zone: 'Africa/Johannesburg', branch: 'Main' };
const pin = '508316';

/** Markup in every text, a word wider than the phone, and every colour the same. */
const hostile = {
  ...shop,
  slug: 'hostile',
  trading_name: markup('shop'),
  branding: {
    ...Object.fromEntries(
      ['primary', 'secondary', 'accent', 'background', 'card_text'].map((role) => [
        `${role}_color`,
        '#ffff00',
      ]),
    ),
    card_style: 'SOLID',
    welcome_text: markup('welcome'),
    card_title: markup('title'),
    logo_url: '/no-such-logo.png',
  },
  program: {
    stamps_required: 30,
    reward_title: markup('reward'),
    reward_description: 'W'.repeat(150),
    terms_text: markup('terms'),
  },
  staff: [{ name: markup('staff'), role: 'STAMPER', pin }],
};

const image = '/v/corner-cafe/icons/192.png';
const pictured = {
  ...shop,
  slug: 'pictured',
  trading_name: 'Night Owl',
  branding: {
    logo_url: image,
    wordmark_url: image,
    card_bg_url: image,
    primary_color: '#101214',
    accent_color: '#c5f04a',
    background_color: '#101214',
    card_style: 'OUTLINE',
  },
  program: { stamps_required: 2, reward_title: 'A nightcap' },
  members: [{ phone: '+27825550101', stamps: 1 }],
};

const suspended = { ...shop, slug: 'paused', trading_name: 'Paused', status: 'SUSPENDED' };

test.use({ serverOptions: { vendors: [hostile, pictured, suspended] } });

async function expectOnlyText(page: Page, labels: string[]) {
  for (const label of labels) await expect(page.getByText(markup(label)).first()).toBeVisible();
  await expect(page.locator('body img, body script')).toHaveCount(0);
  await expect(page).toHaveTitle(hostile.trading_name);
  await expectAccessible(page);
}

test('hostile names and branding stay text, and stay readable', async ({ page, member, staff }) => {
  const vendorTexts = ['shop', 'welcome', 'title', 'reward', 'terms'];
  await page.goto(`/v/${hostile.slug}`);
  await expectOnlyText(page, vendorTexts);
  await expect(page.getByRole('checkbox')).toHaveAccessibleName(
    `Send me news and offers from ${markup('shop')}`,
  );

  await member.join(hostile.slug, '082 555 0101', markup('member'));
  await expectOnlyText(page, [...vendorTexts, 'member']);

  await staff.signIn({ slug: hostile.slug, pin });
  await staff.scanByKeyboard(await member.qrText(hostile.slug));
  await expectOnlyText(staff.page, ['member', 'staff', 'shop']);
});

test('a vendor’s pictures and colours are on its card', async ({ page, member }) => {
  await member.join(pictured.slug, '082 555 0101');
  await expect(page.getByRole('heading', { name: 'Night Owl' }).getByRole('img')).toBeVisible();
  const widths = () =>
    page.locator('img').evaluateAll((images: HTMLImageElement[]) => images.map((each) => each.naturalWidth));
  await expect.poll(widths).toEqual([192, 192, 192]);
  await expect(page.locator('html')).toHaveCSS('background-color', 'rgb(16, 18, 20)');
  await expect(page.locator('.stamp.earned')).toHaveCSS('background-color', 'rgb(197, 240, 74)');
  await expectAccessible(page);
});

test('a suspended vendor’s page says so, and offers no form', async ({ page }) => {
  await page.goto(`/v/${suspended.slug}`);
  await expect(page.getByText('This service is paused')).toBeVisible();
  await expect(page.getByRole('textbox')).toHaveCount(0);
  await expectAccessible(page);
});
