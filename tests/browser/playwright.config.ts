import { defineConfig } from '@playwright/test';

export default defineConfig({
  outputDir: 'results',
  fullyParallel: true,
  workers: 2,
  forbidOnly: true,
  reporter: 'list',
  // Generous, so that a busy machine slows the tests and does not fail them.
  timeout: 120_000,
  expect: { timeout: 20_000 },
  use: {
    viewport: { width: 390, height: 780 },
    isMobile: true,
    hasTouch: true,
    locale: 'en-US',
    screenshot: 'only-on-failure',
  },
});
