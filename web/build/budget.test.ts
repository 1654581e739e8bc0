import { fileURLToPath } from 'node:url';
import { build } from 'vite';
import { expect, test } from 'vitest';
import { scriptBudget } from './budget.ts';

test('the build fails when a page over the budget is counted in', { timeout: 60_000 }, async () => {
  const pages = ['join/JoinPage.tsx', 'card/CardPage.tsx', 'staff/StaffPage.tsx'];
  const building = build({
    root: fileURLToPath(new URL('..', import.meta.url)),
    logLevel: 'silent',
    plugins: [scriptBudget(pages, 40_000)],
  });
  await expect(building).rejects.toThrow(/of 40000 bytes/);
});
