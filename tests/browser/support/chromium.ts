import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const QUIET = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
];

/** Launch options for the installed Chromium: the one that CHROMIUM names, or the first on PATH. */
export function chromiumWith(...flags: string[]) {
  const folders = process.env.PATH?.split(delimiter) ?? [];
  const candidates = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
  const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync);
  if (!executablePath) throw new Error('No Chromium on PATH. Install it, or set CHROMIUM.');
  return { executablePath, args: [...QUIET, '--deny-permission-prompts', ...flags] };
}
