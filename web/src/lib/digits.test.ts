import { expect, test } from 'vitest';
import { digitsOf } from './digits.ts';

test.each(['042917', '042 917', ' 042-917\n', '٠٤٢٩١٧', '۰۴۲۹۱۷', '०४२९१७', '０４２９１７'])(
  '%j is read as 042917',
  (typed) => expect(digitsOf(typed)).toBe('042917'),
);
