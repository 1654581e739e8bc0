// What the owner says about a file, and how one change follows from another.

import type { Schemas } from '../../../api/types.ts';

export type Choices = Schemas['ImportChoices'];
export type Field = Schemas['ImportField'];
export type Layout = Schemas['ImportLayout'];
export type Question = Schemas['ImportQuestion'];

// prettier-ignore
export const CONSENTS: Field[] = [
  'consent', 'email_consent', 'sms_consent', 'whatsapp_consent',
  'opt_out', 'email_opt_out', 'sms_opt_out', 'whatsapp_opt_out',
];
const SHARED_FIELDS: (Field | null)[] = [
  null,
  'last_name',
  'other_phone',
  'other_email',
  'label',
  ...CONSENTS,
];

/** Gives `field` to one column, and takes it from any other unless several may have it. */
export function assign(fields: (Field | null)[], column: number, field: Field | null): (Field | null)[] {
  const moves = !SHARED_FIELDS.includes(field);
  return fields.map((held, index) => (index === column ? field : moves && held === field ? null : held));
}

/** Says what `column` holds, and that the `rivals` for it are left out. Questions about other columns stay open. */
export function decide(
  { fields, decided }: Choices,
  column: number | undefined,
  field: Field | null,
  rivals: number[] = [],
): Choices {
  const cleared = (fields ?? []).map((held, index) => (rivals.includes(index) ? null : held));
  const settled = column === undefined ? rivals : [column, ...rivals];
  return {
    fields: column === undefined ? cleared : assign(cleared, column, field),
    decided: decided && [...new Set([...decided, ...settled])],
  };
}

/** The choices that would give this layout again, with the same questions. */
export function choicesOf({ columns, country, sheet, questions }: Layout, asked: Choices): Choices {
  return {
    fields: columns.map(({ field }) => field),
    decided: asked.fields ? asked.decided : [],
    country,
    sheet: questions.some(({ doubt }) => doubt === 'sheets') ? null : sheet,
  };
}

/** Those that `choices` do not answer yet. Another sheet has other columns, so that question comes alone. */
export function openQuestions({ questions }: Layout, choices: Choices): Question[] {
  const isOpen = ({ doubt, columns }: Question) => {
    if (doubt === 'date_order') return !choices.date_order;
    return columns.some((column) => choices.decided?.includes(column) === false);
  };
  const sheets = questions.filter(({ doubt }) => doubt === 'sheets');
  if (sheets.length > 0) return choices.sheet || choices.all_sheets ? [] : sheets;
  return choices.fields ? questions.filter(isOpen) : [];
}

/** Another sheet or encoding has other headings, so its columns are guessed afresh. */
export function changed(choices: Choices, change: Choices): Choices {
  const rereads = 'sheet' in change || 'encoding' in change;
  return { ...choices, ...change, ...(rereads && { fields: null, decided: undefined }) };
}
