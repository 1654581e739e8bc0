import { useLayoutEffect, useState } from 'preact/hooks';

/** A value outside the component tree. `use` is a hook that re-renders when it changes. */
export function createStore<T>(value: T) {
  const listeners = new Set<(value: T) => void>();

  function useValue() {
    const [, setSeen] = useState(value);
    useLayoutEffect(() => {
      listeners.add(setSeen);
      setSeen(value);
      return () => void listeners.delete(setSeen);
    }, []);
    return value;
  }

  return {
    use: useValue,
    get: () => value,
    set: (next: T) => {
      value = next;
      listeners.forEach((listener) => listener(next));
    },
  };
}
