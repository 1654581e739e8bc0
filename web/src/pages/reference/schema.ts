// Reading a schema: its references followed, its parts merged, and "or null" set aside.

import type { Schema } from './document.ts';

export type Schemas = Record<string, Schema>;

export interface Shape extends Schema {
  nullable?: boolean;
}

export function shapeOf(schema: Schema, all: Schemas): Shape {
  const { $ref, allOf, oneOf, ...own } = schema;
  if ($ref) return { ...shapeOf(all[$ref.split('/').pop() ?? ''] ?? {}, all), ...own };
  if (allOf) {
    const parts = allOf.map((part) => shapeOf(part, all));
    const properties = Object.fromEntries(parts.flatMap((part) => Object.entries(part.properties ?? {})));
    return { type: 'object', properties, required: parts.flatMap((part) => part.required ?? []), ...own };
  }
  if (oneOf) {
    const choices = oneOf.filter(({ type }) => type !== 'null');
    const shape = choices.length === 1 && choices[0] ? shapeOf(choices[0], all) : { oneOf: choices };
    return { ...shape, ...own, nullable: choices.length < oneOf.length };
  }
  const types = [own.type ?? []].flat();
  return { ...own, type: types.find((type) => type !== 'null'), nullable: types.includes('null') };
}

export function typeName(schema: Schema, all: Schemas): string {
  const { type, format, items, oneOf, nullable, minLength = 0, maxLength } = shapeOf(schema, all);
  const choices = new Set(oneOf?.map((choice) => typeName(choice, all)));
  const plain = type === 'string' && format ? format : String(type ?? ([...choices].join(' or ') || 'any'));
  const length = maxLength ? ` (${minLength || 'up'} to ${maxLength} characters)` : '';
  return (items ? `array of ${typeName(items, all)}` : plain) + length + (nullable ? ' or null' : '');
}

/** The least that a schema demands, with `…` for what the reader must fill in. */
export function outline(schema: Schema, all: Schemas): unknown {
  const shape = shapeOf(schema, all);
  const { type, properties = {}, required = [], oneOf } = shape;
  if (shape.enum) return shape.enum[0];
  if (oneOf?.[0]) return outline(oneOf[0], all);
  if (type === 'object')
    return Object.fromEntries(required.map((name) => [name, outline(properties[name] ?? {}, all)]));
  return { array: [], boolean: false, integer: 0, number: 0 }[String(type)] ?? '…';
}
