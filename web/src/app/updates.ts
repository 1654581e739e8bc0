// Brings a tab that outlived a deploy up to date. The entry script's hashed name is the build's identity.

import { remembered } from '../lib/storage.ts';

/** Set by `scripts/run --watch`, to a new value for each build. */
const watchBuild = import.meta.env.VITE_WATCH_BUILD as string | undefined;
const CHECK_EVERY_MS = watchBuild ? 1000 : 15 * 60_000;
const RELOAD_PAUSE_MS = 60_000;

const lastReload = remembered<{ from: string; at: number }>('reload', 'tab');

export function watchForDeploys() {
  const check = () => {
    if (!document.hidden) void reloadIfOutdated(() => !watchBuild && hasUnfinishedWork());
  };
  document.addEventListener('visibilitychange', check);
  addEventListener('online', check);
  setInterval(check, CHECK_EVERY_MS);
  if (watchBuild) document.documentElement.dataset.build = watchBuild;
}

/** Reloads when the server's shell names another build, unless `mustWait` says so by then. */
export async function reloadIfOutdated(mustWait = () => false) {
  const running = document.querySelector('script[type=module]')?.getAttribute('src');
  const shell = await fetch('/', { cache: 'no-cache' })
    .then((response) => (response.ok ? response.text() : ''))
    .catch(() => '');
  if (!running || !shell.includes('/assets/') || shell.includes(running) || mustWait()) return;

  // A slow network can bring the cached shell back; that must not become a loop.
  const last = lastReload.read();
  if (last?.from === running && Date.now() - last.at < RELOAD_PAUSE_MS) return;
  lastReload.write({ from: running, at: Date.now() });
  location.reload();
}

/** Typed text, or anything a page marks with `data-unfinished`. */
function hasUnfinishedWork() {
  const fields = document.querySelectorAll<HTMLInputElement>(
    'textarea, input:not([type=checkbox], [type=radio])',
  );
  return [...fields].some((field) => field.value) || document.querySelector('[data-unfinished]') !== null;
}
