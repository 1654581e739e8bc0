// What the owner says about a file, and how one change follows from another.

import type { Schemas } from '../../../api/types.ts';

export type Choices = Schemas['ImportChoices'];
export type Field = Schemas['ImportField'];
export type Layout = Schemas['ImportLayout'];

const SHARED_FIELDS: (Field | null)[] = [null, 'other_phone', 'other_email'];

/** Gives `field` to one column, and takes it from any other unless several may have it. */
export function assign(fields: (Field | null)[], column: number, field: Field | null): (Field | null)[] {
  const moves = !SHARED_FIELDS.includes(field);
  return fields.map((held, index) => (index === column ? field : moves && held === field ? null : held));
}

/** The choices that would give this layout again. */
export function choicesOf({ columns, country, sheet }: Layout): Choices {
  return { fields: columns.map(({ field }) => field), country, sheet };
}

/** Another sheet or encoding has other headings, so its columns are guessed afresh. */
export function changed(choices: Choices, change: Choices): Choices {
  const rereads = 'sheet' in change || 'encoding' in change;
  return { ...choices, ...change, ...(rereads && { fields: null }) };
}
