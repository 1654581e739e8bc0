// A program's terms as its form holds them: flat, and with the part-way reward's fields kept while it is unticked.

import type { Program } from '../../../api/types.ts';

export type Terms = Omit<Program, 'version'>;
export type TermsValues = ReturnType<typeof valuesOf>;

const BLANK: Terms = {
  stamps_required: 10,
  reward_title: '',
  reward_description: '',
  terms_text: '',
  welcome_stamps: 0,
  milestone: null,
};

export function valuesOf(program: Terms | null) {
  const { stamps_required, reward_title, reward_description, terms_text, welcome_stamps, milestone } =
    program ?? BLANK;
  return {
    stamps_required,
    reward_title,
    reward_description,
    terms_text,
    welcome_stamps,
    has_milestone: milestone !== null,
    milestone_stamps: milestone?.stamps ?? Math.floor(stamps_required / 2),
    milestone_title: milestone?.reward_title ?? '',
  };
}

export function termsOf({ has_milestone, milestone_stamps, milestone_title, ...terms }: TermsValues): Terms {
  return {
    ...terms,
    milestone: has_milestone ? { stamps: milestone_stamps, reward_title: milestone_title } : null,
  };
}
