import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const QUIET = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
];

/** Each new window would otherwise render the address bar's pop-ups, for a second of processor time. */
const COSTLY = ['WebUIOmniboxPopup', 'WebUIOmniboxAimPopup', 'SpareRendererForSitePerProcess'];
/** Chromium heeds only the last `--disable-features`, so ours repeats those of Playwright's that matter here. */
const OFF_IN_PLAYWRIGHT = [
  'AimEnabled',
  'AvoidCorsURLLoaderRestartOnRedirect',
  'AvoidUnnecessaryBeforeUnloadCheckSync',
  'DestroyProfileOnBrowserClose',
  'HttpsFirstBalancedModeAutoEnable',
  'HttpsUpgrades',
  'LensOverlay',
  'MediaRouter',
  'NetworkTimeServiceQuerying',
  'OptimizationHints',
  'PaintHolding',
  'PreconnectToSearch',
  'ThirdPartyStoragePartitioning',
];
const LEAN = ['--disable-gpu', `--disable-features=${[...COSTLY, ...OFF_IN_PLAYWRIGHT].join()}`];

/** Launch options for the installed Chromium: the one that CHROMIUM names, or the first on PATH. */
export function chromiumWith(...flags: string[]) {
  const folders = process.env.PATH?.split(delimiter) ?? [];
  const candidates = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
  const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync);
  if (!executablePath) throw new Error('No Chromium on PATH. Install it, or set CHROMIUM.');
  return { executablePath, args: [...QUIET, ...LEAN, '--deny-permission-prompts', ...flags] };
}
