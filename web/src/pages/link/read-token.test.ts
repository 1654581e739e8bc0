import { expect, test } from 'vitest';
import { readToken } from './read-token.ts';

const id = '0f8fad5b-d9cb-469f-a165-70867728950e';
const token = `${id}.${'aB_-'.repeat(10)}xyZ`;

test.each([
  `#${token}`,
  `%23${token}`,
  `%2523${token}`,
  token,
  `/${token}`,
  `?${token}=`,
  `/#/${token}`,
  `?utm_source=mail%23${token}`,
  `#${token}?utm_source=mail`,
  `#${token}).`,
  `#${token.replace('.', '%2E')}%3E`,
  `#${token.slice(0, 50)}%0D%0A%20${token.slice(50)}`,
  `#${token.slice(0, 20)}%E2%80%8B${token.slice(20)}`,
])('the token is found in verify%s', (rest) => {
  expect(readToken(`https://cards.example.com/v/cafe/login/verify${rest}`)).toEqual({ id, token });
});

test('a link that was cut short gives what is left, and no other id is taken for it', () => {
  expect(readToken(`/login/verify#${token.slice(0, 60)}`)).toEqual({ id });
  expect(readToken(`/login/verify#${id.slice(0, 30)}`)).toEqual({});
  expect(readToken(`/login/verify?tracking=${id}`)).toEqual({});
});
