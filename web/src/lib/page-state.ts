// Whether the page is on screen and has a network.

import { useEffect } from 'preact/hooks';
import { createStore } from './store.ts';

const visible = createStore(!document.hidden);
document.addEventListener('visibilitychange', () => visible.set(!document.hidden));

const online = createStore(navigator.onLine);
for (const event of ['online', 'offline']) addEventListener(event, () => online.set(navigator.onLine));

export const useVisible = visible.use;
export const useOnline = online.use;

/** Calls `resume` when the page comes back on screen or the network returns. */
export function useOnResume(resume: () => void) {
  useEffect(() => {
    const listener = () => {
      if (!document.hidden) resume();
    };
    document.addEventListener('visibilitychange', listener);
    addEventListener('online', listener);
    return () => {
      document.removeEventListener('visibilitychange', listener);
      removeEventListener('online', listener);
    };
  }, [resume]);
}
