import type { ComponentChildren } from 'preact';
import type { Binding, FormState } from '../../../console/form/state.ts';
import { consoleText } from '../../../console/text/index.ts';
import { useText } from '../../../i18n/text.ts';
import './rows.css';

interface Props<Name extends string, Row, Values extends Record<Name, Row[]>> {
  form: FormState<Values>;
  name: Name;
  /** Names one row. Its number is added. */
  rowLabel: string;
  addLabel: string;
  blank: Row;
  most: number;
  children: (cell: <Key extends keyof Row & string>(key: Key) => Binding<Row[Key]>) => ComponentChildren;
}

/** A list in a form whose rows can be added, edited and removed. */
export function RowsField<Name extends string, Row, Values extends Record<Name, Row[]>>(
  props: Props<Name, Row, Values>,
) {
  const { form, name, rowLabel, addLabel, blank, most, children } = props;
  const kit = useText(consoleText);
  const rows: Row[] = form.values[name];
  const replace = (changed: Row[], also = {}) => form.change({ ...also, [name]: changed });
  return (
    <div class="stack tight">
      {rows.map((row, place) => {
        const label = `${rowLabel} ${place + 1}`;
        return (
          <fieldset key={place} class="row-of-fields" aria-label={label}>
            {children((key) => {
              const cell = `${name}-${place}-${key}`;
              return {
                name: cell,
                value: row[key],
                problem: form.field(cell as Name).problem,
                // Naming the cell in the change is what clears its problem.
                onValue: (value) =>
                  replace(
                    rows.map((other) => (other === row ? { ...row, [key]: value } : other)),
                    { [cell]: undefined },
                  ),
              };
            })}
            <button
              type="button"
              class="link danger"
              aria-label={kit('removeItem', { name: label })}
              onClick={() => replace(rows.filter((other) => other !== row))}
            >
              {kit('remove')}
            </button>
          </fieldset>
        );
      })}
      {rows.length < most && (
        <div class="actions">
          <button type="button" class="button secondary" onClick={() => replace([...rows, { ...blank }])}>
            {addLabel}
          </button>
        </div>
      )}
    </div>
  );
}
