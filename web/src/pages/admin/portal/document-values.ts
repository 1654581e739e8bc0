// A document as the editor's form holds it.

import type { Schemas } from '../../../api/types.ts';
import { writeNumber } from '../../../console/form/numbers.ts';
import { fromMinorUnits, toMinorUnits, toNumber } from './typed.ts';

export type DocumentValues = ReturnType<typeof valuesOf>;

export function valuesOf(record: Schemas['DocumentRecord'] | undefined, usualCurrency: string) {
  const content = record?.content;
  const currency = content?.currency ?? usualCurrency;
  return {
    doctype: record?.doctype ?? 'quote',
    status: record?.status ?? 'DRAFT',
    slug: record?.slug ?? '',
    title: content?.title ?? '',
    body_markdown: content?.body_markdown ?? '',
    currency,
    lines: (content?.line_items ?? []).map(({ description, quantity, unit_amount }) => ({
      description,
      quantity: writeNumber(quantity),
      price: fromMinorUnits(unit_amount, currency),
    })),
    payment_method_ids: content ? (content.payment_method_ids ?? null) : [],
    internal_notes: record?.internal_notes ?? '',
  };
}

export function contentOf(values: DocumentValues): Schemas['DocumentContent'] {
  const { title, body_markdown, currency, lines, payment_method_ids } = values;
  const line_items = lines.map(({ description, quantity, price }) => ({
    description,
    quantity: toNumber(quantity),
    unit_amount: toMinorUnits(price, currency),
  }));
  return {
    title,
    body_markdown,
    currency: lines.length > 0 ? currency : null,
    line_items,
    payment_method_ids,
  };
}
