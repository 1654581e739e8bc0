import { useEffect } from 'preact/hooks';
import { useVisible } from './page-state.ts';

/** Keeps the screen on while the component is mounted. The browser drops the lock whenever the page hides. */
export function useWakeLock() {
  const visible = useVisible();
  useEffect(() => {
    if (!visible || !('wakeLock' in navigator)) return;
    // Refused in battery-saving mode; the screen then dims as usual.
    const lock = navigator.wakeLock.request('screen').catch(() => undefined);
    return () => void lock.then((held) => held?.release());
  }, [visible]);
}
