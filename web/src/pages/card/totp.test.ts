import { expect, test } from 'vitest';
import { codeAt } from './totp.ts';

const key = {
  pattern: 'K{totp_timestamp_seconds}-{totp_value_0}',
  keys: ['3132333435363738393031323334353637383930'],
  digits: 8,
  period_seconds: 30,
  valid_until: '',
};

test.each([
  [59, 'K30-94287082'],
  [1111111109, 'K1111111080-07081804'],
  [2000000000, 'K1999999980-69279037'],
])('the code at %i has the value that RFC 6238 gives', async (seconds, code) => {
  expect(await codeAt(key, seconds)).toBe(code);
});
