// Reading from the API: one value, or a list that comes in pages.

import { useCallback, useEffect, useRef, useState } from 'preact/hooks';
import { useLatest } from '../lib/latest.ts';

export interface Load<T> {
  data?: T;
  error?: unknown;
  /** Asks again. The old value shows meanwhile, and stays if that fails. */
  reload: () => Promise<void>;
  /** Takes the value that a write returned. */
  set: (data: T) => void;
}

/** Calls `ask` at first and whenever `key` changes. Only the latest call's answer counts. */
export function useLoad<T>(ask: () => Promise<T>, key: unknown = ''): Load<T> {
  const id = JSON.stringify(key);
  const [state, setState] = useState<{ id: string; data?: T; error?: unknown }>();
  const latest = useRef(0);

  const set = useLatest((data: T) => {
    latest.current++;
    setState({ id, data });
  });
  const reload = useLatest(async () => {
    const call = ++latest.current;
    const answer = await ask().then(
      (data) => ({ data, error: undefined }),
      (error: unknown) => ({ error }),
    );
    if (call === latest.current) setState((before) => ({ ...(before?.id === id && before), id, ...answer }));
  });

  useEffect(() => void reload(), [id, reload]);
  return { ...(state?.id === id && state), reload, set };
}

export interface Page<Row> {
  rows: Row[];
  next: string | null;
}

export interface Pages<Row> extends Load<Page<Row>> {
  more: () => Promise<void>;
}

/** A filtered page can be empty and still have a cursor. This many are skipped before the reader is asked. */
const EMPTY_PAGES_SKIPPED = 5;

/** A list whose reply holds its rows under `name`, beside `next_cursor`. */
export function usePages<
  Name extends string,
  Reply extends Record<Name, unknown[]> & { next_cursor: string | null },
>(name: Name, ask: (cursor?: string) => Promise<Reply>, key?: unknown): Pages<Reply[Name][number]> {
  type Row = Reply[Name][number];
  async function read(cursor?: string, skips = EMPTY_PAGES_SKIPPED): Promise<Page<Row>> {
    const { [name]: rows, next_cursor: next } = await ask(cursor);
    return rows.length === 0 && next && skips > 0 ? read(next, skips - 1) : { rows, next };
  }
  const load = useLoad(() => read(), key);
  const shown = useLatest(() => load.data);

  async function more() {
    const before = load.data;
    if (!before?.next) return;
    const { rows, next } = await read(before.next);
    if (shown() === before) load.set({ rows: [...before.rows, ...rows], next });
  }
  return { ...load, more };
}

/** `value`, once it has stopped changing for a moment. */
export function useSettled<T>(value: T): T {
  const [settled, setSettled] = useState(value);
  const settle = useCallback(() => setSettled(value), [value]);
  useEffect(() => {
    const timer = setTimeout(settle, 300);
    return () => clearTimeout(timer);
  }, [settle]);
  return settled;
}
