import { expect, test } from 'vitest';
import { termsOf, valuesOf } from './terms.ts';

const terms = {
  stamps_required: 8,
  reward_title: 'A free wash',
  reward_description: '',
  terms_text: '',
  welcome_stamps: 2,
  milestone: { stamps: 5, reward_title: 'An air freshener' },
};

test('a new version keeps the welcome stamps and the part-way reward', () => {
  const reward_title = 'A free wax';
  expect(termsOf({ ...valuesOf(terms), reward_title })).toEqual({ ...terms, reward_title });
});

test('unticking the part-way reward removes it', () => {
  expect(termsOf({ ...valuesOf(terms), has_milestone: false })).toEqual({ ...terms, milestone: null });
});
