import { useCallback, useRef } from 'preact/hooks';

/** A function that never changes and calls the newest `callback`, so that an effect need not restart for it. */
export function useLatest<Args extends unknown[], Result>(callback: (...args: Args) => Result) {
  const latest = useRef(callback);
  latest.current = callback;
  return useCallback((...args: Args) => latest.current(...args), []);
}
