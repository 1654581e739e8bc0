import type { ComponentChildren } from 'preact';
import { useId } from 'preact/hooks';
import { useText } from '../../i18n/text.ts';
import { ErrorText } from '../../ui/Message.tsx';
import { consoleText } from '../text/index.ts';
import type { Binding } from './state.ts';

export interface FieldProps<Value> extends Partial<Binding<Value>> {
  value: Value;
  onValue: (value: Value) => void;
  label: string;
  hint?: string;
  /** Words for the server's VALIDATION_FAILED in this field. Without them its English shows. */
  invalid?: string;
  /** Words for the server's CONFLICT in this field. */
  taken?: string;
}

/** What ties a control to its label, hint and error. */
export interface Wiring {
  id: string;
  name: string | undefined;
  'aria-invalid': boolean;
  'aria-describedby': string;
}

interface Props<Value> {
  field: Omit<FieldProps<Value>, 'onValue'>;
  /** A value in words, for showing what someone else saved. */
  show?: (value: Value) => string;
  /** Several controls under one legend. */
  group?: boolean;
  /** The control brings its own label. */
  bare?: boolean;
  children: (wiring: Wiring) => ComponentChildren;
}

/** A control with its label above, and its hint and error beneath. */
export function Frame<Value>({ field, show = String, group, bare, children }: Props<Value>) {
  const t = useText(consoleText);
  const id = useId();
  const { name, label, hint, problem, newer, invalid, taken } = field;
  const error =
    typeof problem === 'object'
      ? ((problem.code === 'CONFLICT' ? taken : invalid) ?? problem.message)
      : problem;
  const Box = group ? 'fieldset' : 'div';
  return (
    <Box class="field">
      {group ? <legend>{label}</legend> : !bare && <label for={id}>{label}</label>}
      {children({ id, name, 'aria-invalid': Boolean(error), 'aria-describedby': `${id}-notes` })}
      <div id={`${id}-notes`} class="field-notes">
        <ErrorText>{error}</ErrorText>
        {newer && <p class="newer">{t('newer', { value: show(newer.value) || '—' })}</p>}
        {hint && hint !== error && <p class="muted">{hint}</p>}
      </div>
    </Box>
  );
}
