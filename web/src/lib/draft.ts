import { useState } from 'preact/hooks';

/** A form's values, and a function that changes some of them. */
export function useDraft<Values extends object>(initial: Values) {
  const [values, setValues] = useState(initial);
  const edit = (change: Partial<Values>) => setValues((before) => ({ ...before, ...change }));
  return [values, edit] as const;
}
