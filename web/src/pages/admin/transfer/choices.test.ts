import { expect, test } from 'vitest';
import { assign, changed, type Choices, decide } from './choices.ts';

test('a field is taken from the column that had it', () => {
  expect(assign(['phone', 'name', null], 2, 'phone')).toEqual([null, 'name', 'phone']);
});

test.each(['other_phone', 'other_email'] as const)('several columns may be %s', (field) => {
  expect(assign([field, 'name'], 1, field)).toEqual([field, field]);
});

test('only another sheet or encoding drops the chosen fields', () => {
  const before: Choices = { fields: ['phone'], country: 'DE' };
  expect(changed(before, { country: 'AT' })).toEqual({ fields: ['phone'], country: 'AT' });
  expect(changed(before, { sheet: 'Old' })).toEqual({ fields: null, country: 'DE', sheet: 'Old' });
  expect(changed(before, { encoding: 'macintosh' }).fields).toBeNull();
});

test('an answer leaves out the rival columns, and decides no others', () => {
  const before: Choices = { fields: ['phone', 'stamps', null], decided: [] };
  expect(decide(before, 2, 'stamps', [1, 2])).toEqual({ fields: ['phone', null, 'stamps'], decided: [2, 1] });
  expect(decide(before, undefined, null, [1, 2])).toEqual({ fields: ['phone', null, null], decided: [1, 2] });
});
