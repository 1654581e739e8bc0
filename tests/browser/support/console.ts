import { readFileSync } from 'node:fs';
import { expect, type Locator } from '@playwright/test';
import { prepareZXingModule, readBarcodes } from 'zxing-wasm/reader';
import { Member } from './member.ts';
import { expectAccessible } from './page.ts';

export const DEMO_PASSWORD = 'regulars-demo-password';

/** What an owner, a shop's admin or an operator does and sees. */
export class Console extends Member {
  get dialog() {
    return this.page.getByRole('dialog');
  }

  field(label: string) {
    return this.page.getByLabel(label, { exact: true });
  }

  async fill(values: Record<string, string>) {
    for (const [label, value] of Object.entries(values)) await this.field(label).fill(value);
  }

  /** Presses the open dialog's button, which may share its name with the one that opened it. */
  confirm(name: string) {
    return this.dialog.getByRole('button', { name, exact: true }).click();
  }

  /** Through the menu, which is folded away on a phone. */
  async open(section: string) {
    await this.press('Menu');
    await this.page.getByRole('navigation', { name: 'Menu' }).getByRole('link', { name: section }).click();
  }

  row(text: string) {
    return this.page.getByRole('row').filter({ hasText: text });
  }

  /** Waits for the page with this heading to finish loading. */
  async expectPage(title: string) {
    await expect(this.page.getByRole('heading', { level: 1 })).toHaveText(title);
    await expect(this.page.getByRole('img', { name: 'Loading' })).toHaveCount(0);
  }

  async expectAccessiblePage(title: string) {
    await this.expectPage(title);
    await expectAccessible(this.page);
  }

  async expectProblem(label: string, text: RegExp) {
    await expect(this.field(label)).toHaveAccessibleDescription(text);
    await expect(this.field(label)).toHaveAttribute('aria-invalid', 'true');
    await expect(this.field(label)).toBeFocused();
  }

  async signInAsOwner(slug: string, page = '') {
    await this.page.goto(`/v/${slug}/admin${page}`);
    await this.fill({ 'Email address': `owner@${slug}.example`, Password: DEMO_PASSWORD });
    await this.press('Sign in');
    await expect(this.page.getByRole('button', { name: 'Menu' })).toBeVisible();
  }

  async signInAsOperator(email = 'admin@regulars.example') {
    await this.page.goto('/platform-admin');
    await this.fill({ 'Email address': email, Password: DEMO_PASSWORD });
    await this.pressAndTypeCode('Sign in');
    await this.expectPage('Vendors');
  }

  /** The text of the file that a button saves. */
  async download(button: string) {
    const [file] = await Promise.all([this.page.waitForEvent('download'), this.press(button)]);
    return readFileSync(await file.path(), 'utf8');
  }
}

/** The text of the QR code in a screenshot of this element. */
export async function readQrCode(element: Locator) {
  // Left alone, the library fetches its WebAssembly from a CDN.
  const wasm = readFileSync(new URL(import.meta.resolve('zxing-wasm/reader/zxing_reader.wasm')));
  prepareZXingModule({ overrides: { wasmBinary: new Uint8Array(wasm).buffer } });
  const [found] = await readBarcodes(await element.screenshot(), { formats: ['QRCode'] });
  if (!found) throw new Error('No QR code can be read');
  return found.text;
}
