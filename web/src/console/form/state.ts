// A form holds only what was typed, over the saved values. When those are loaded again after a CONFLICT,
// untouched fields therefore take the newer version and nothing typed is lost.

import { useState } from 'preact/hooks';
import { detailOf } from '../../api/client.ts';
import type { ErrorDetail } from '../../api/types.ts';
import { useAction } from '../../lib/action.ts';
import { isOutdated } from '../errors.ts';
import { type Control, controlsOf, describeInvalid, reveal } from './validity.ts';

/** What a field needs from its form. Spread `form.field(name)` into it. */
export interface Binding<Value> {
  /** A server error goes to the field whose name is a part of its `error.field`. */
  name: string;
  value: Value;
  onValue: (value: Value) => void;
  /** The browser's objection, or the server's. */
  problem?: string | Partial<ErrorDetail>;
  /** What someone else saved in this field after typing began. */
  newer?: { value: Value };
}

export interface FormOptions<Values> {
  /** As the server has them now, or a new item's defaults. */
  saved: Values;
  submit: (values: Values, changed: Partial<Values>) => Promise<unknown>;
  /** Loads `saved` and its revision again. */
  reload?: () => Promise<unknown>;
}

type Edits<Values> = { [Name in keyof Values]?: { value: Values[Name]; over: Values[Name] } };

const same = (first: unknown, second: unknown) => JSON.stringify(first) === JSON.stringify(second);

export type FormState<Values extends object = object> = ReturnType<typeof useForm<Values>>;

export function useForm<Values extends object>({ saved, submit, reload }: FormOptions<Values>) {
  const [edits, setEdits] = useState<Edits<Values>>({});
  const [problems, setProblems] = useState<Record<string, Binding<unknown>['problem']>>({});
  const [failure, setFailure] = useState<unknown>();
  const { busy, run } = useAction();

  const edited = Object.keys(edits) as (keyof Values)[];
  const changed = Object.fromEntries(edited.map((name) => [name, edits[name]?.value])) as Partial<Values>;
  const values: Values = { ...saved, ...changed };
  const clashes = edited.filter(
    (name) => !same(saved[name], edits[name]?.over) && !same(saved[name], values[name]),
  );

  function change(changes: Partial<Values>) {
    const names = Object.keys(changes) as (keyof Values & string)[];
    setProblems((before) => without(before, names));
    setEdits((before) => {
      const after = { ...before };
      for (const name of names) {
        const [value, edit] = [changes[name] as Values[typeof name], before[name]];
        after[name] = { value, over: edit ? edit.over : saved[name] };
      }
      return after;
    });
  }

  function field<Name extends keyof Values & string>(name: Name): Binding<Values[Name]> {
    return {
      name,
      value: values[name],
      onValue: (value) => change({ [name]: value } as unknown as Partial<Values>),
      problem: problems[name],
      newer: clashes.includes(name) ? { value: saved[name] } : undefined,
    };
  }

  /** Goes back to the saved values: of these fields, or of all. */
  function discard(names = edited) {
    setEdits((before) => without(before, names));
    setProblems({});
    setFailure(undefined);
  }

  async function refuse(error: unknown, controls: Control[]) {
    const detail = detailOf(error);
    const place = detail.field?.split(/[.[]/).reverse() ?? [];
    const [control] = place.flatMap((part) => controls.filter(({ name }) => name === part));
    if (control) {
      setProblems({ [control.name]: detail });
      reveal(control);
      return;
    }
    if (isOutdated(error)) await reload?.();
    setFailure(error);
  }

  function send(element: HTMLFormElement, onDone?: () => void) {
    const invalid = controlsOf(element).filter(({ validity }) => !validity.valid);
    setProblems(Object.fromEntries(invalid.map((control) => [control.name, describeInvalid(control)])));
    setFailure(undefined);
    if (invalid[0]) {
      reveal(invalid[0]);
      return;
    }
    run(() =>
      submit(values, changed).then(
        () => {
          setEdits((now) => typedSince(edits, now));
          onDone?.();
        },
        (error: unknown) => refuse(error, controlsOf(element)),
      ),
    );
  }

  const outdated = clashes.length > 0 || (isOutdated(failure) && edited.length > 0);
  return {
    values,
    field,
    change,
    discard,
    status: { busy, failure, outdated, send, discard: () => discard() },
  };
}

function without<T extends object>(record: T, names: PropertyKey[]): T {
  return Object.fromEntries(Object.entries(record).filter(([name]) => !names.includes(name))) as T;
}

/** What was typed while `sent` was on its way stays, as an edit of what was just saved. */
function typedSince<Values>(sent: Edits<Values>, now: Edits<Values>): Edits<Values> {
  const kept: Edits<Values> = {};
  for (const name of Object.keys(now) as (keyof Values)[]) {
    const [before, edit] = [sent[name], now[name]];
    if (edit && edit !== before) kept[name] = before ? { value: edit.value, over: before.value } : edit;
  }
  return kept;
}
