import type { ComponentChildren } from 'preact';
import { useText } from '../i18n/text.ts';
import { ActionButton } from './ActionButton.tsx';
import type { Pages } from './load.ts';
import { Loaded } from './Loaded.tsx';
import { consoleText } from './text/index.ts';

export type Column<Row> = [heading: string, cell: (row: Row) => ComponentChildren];

interface Props<Row> {
  /** For screen readers. */
  label: string;
  /** The first names the row. */
  columns: (Column<Row> | false)[];
  keyOf: (row: Row) => string | number;
  /** A row's buttons. */
  actions?: false | ((row: Row) => ComponentChildren);
  /** Shown in place of a table without rows. */
  empty?: string;
  /** Stays a grid on a phone, for a few narrow columns. Otherwise each row becomes a card. */
  compact?: boolean;
}

export function Table<Row>({
  label,
  rows,
  keyOf,
  actions,
  empty,
  compact,
  ...props
}: Props<Row> & { rows: Row[] }) {
  const t = useText(consoleText);
  const columns = props.columns.filter((column) => column !== false);
  if (rows.length === 0) return <p class="empty">{empty ?? t('nothing')}</p>;
  return (
    <table class={compact ? 'table' : 'table stacks'} aria-label={label}>
      <thead>
        <tr>
          {columns.map(([heading]) => (
            <th key={heading} scope="col">
              {heading}
            </th>
          ))}
          {actions && (
            <th scope="col">
              <span class="unseen">{t('actions')}</span>
            </th>
          )}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={keyOf(row)}>
            {columns.map(([heading, cell]) => (
              <td key={heading} data-heading={heading}>
                <div>{cell(row)}</div>
              </td>
            ))}
            {actions && (
              <td class="row-actions">
                <div class="actions">{actions(row)}</div>
              </td>
            )}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** A table of `usePages`, with a button for the next page. */
export function PagedTable<Row>({ pages, ...table }: Props<Row> & { pages: Pages<Row> }) {
  const t = useText(consoleText);
  return (
    <Loaded of={pages}>
      {({ rows, next }) => (
        <>
          <Table {...table} rows={rows} empty={next ? t('nothingSoFar') : table.empty} />
          {next && (
            <div class="actions">
              <ActionButton label={t('more')} act={pages.more} />
            </div>
          )}
        </>
      )}
    </Loaded>
  );
}
