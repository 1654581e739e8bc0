import type { Page } from '@playwright/test';
import { vendorWith } from './vendors.ts';

export const HARBOUR = { slug: 'harbour', pin: '402817' };
export const HARBOUR_ADMIN = { slug: 'harbour', pin: '715093' };

/** A shop with a card of `stamps`, a stamper, an admin, and these counter rules. */
export function harbourWith(counter: object, stamps = 3) {
  return vendorWith(
    HARBOUR.slug,
    {},
    {
      counter,
      program: { stamps_required: stamps, reward_title: 'A free coffee' },
      staff: [
        { name: 'Sam', role: 'STAMPER', pin: HARBOUR.pin },
        { name: 'Alex', role: 'ADMIN', pin: HARBOUR_ADMIN.pin },
      ],
    },
  );
}

/** The API as that shop's admin, beside whatever the page is doing. */
export async function adminApi({ request }: Page) {
  const login = await request.post(`/api/v1/vendors/${HARBOUR.slug}/staff/login`, {
    data: { pin: HARBOUR_ADMIN.pin },
  });
  const { staff_token } = (await login.json()) as { staff_token: string };
  return async <Body>(path: string, data?: object) => {
    const response = await request.fetch(`/api/v1${path}`, {
      method: data ? 'POST' : 'GET',
      headers: { Authorization: `Bearer ${staff_token}` },
      data,
    });
    if (!response.ok()) throw new Error(`${path}: ${await response.text()}`);
    return (await response.json()) as Body;
  };
}

/** Waits until the scanner has checked in, after which it can work without a connection. */
export function checkedIn(page: Page) {
  return page.waitForFunction((slug) => localStorage.getItem(`${slug}:shift`) !== null, HARBOUR.slug);
}
