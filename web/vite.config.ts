import { getCountries, getCountryCallingCode } from 'libphonenumber-js';
import { defineConfig } from 'vite';
import { apiDocument } from './build/api-document.ts';
import { scriptBudget } from './build/budget.ts';
import { gzipCopies } from './build/gzip.ts';
import { serviceWorker } from './build/service-worker.ts';

/** What a customer in a queue loads: held to the budget, and cached for offline use. */
const MEMBER_PAGES = ['src/pages/join/JoinPage.tsx', 'src/pages/card/CardPage.tsx'];

export default defineConfig({
  plugins: [
    scriptBudget(MEMBER_PAGES, 40_000),
    serviceWorker([...MEMBER_PAGES, 'src/pages/owner/OfflineHome.tsx']),
    apiDocument(),
    gzipCopies(),
  ],
  define: {
    // Only this table ships; the server parses numbers.
    CALLING_CODES: Object.fromEntries(
      getCountries().map((country) => [country, Number(getCountryCallingCode(country))]),
    ),
  },
  build: {
    // The Content-Security-Policy allows no inlined assets.
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    reportCompressedSize: false,
    // One file of the small shared modules compresses better than a dozen.
    rolldownOptions: {
      output: {
        codeSplitting: {
          groups: [
            { name: 'shared', test: /src\/(ui\/|brand\/[A-Z]|lib\/(action|draft|latest|digits|wake-lock))/ },
          ],
        },
      },
    },
  },
});
