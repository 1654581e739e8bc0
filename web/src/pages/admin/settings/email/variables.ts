import { translator } from '../../../../i18n/text.ts';
import { emailText } from './text/index.ts';

export const VARIABLES = ['business_name', 'member_name', 'reference'] as const;

export const inBraces = (name: string) => `{${name}}`;

/** The server's refusal of an unknown variable, in the reader's language. */
export function unknownVariable(text: string): string | undefined {
  const known = VARIABLES.map(inBraces);
  const typed = text.match(/\{[^}]*\}/g)?.find((variable) => !known.includes(variable));
  return typed && translator(emailText)('unknown', { typed, known: known.join(', ') });
}
