import { expect, test } from 'vitest';
import { codeIn, digitsOf } from './digits.ts';

test.each([
  '042917',
  '042 917',
  ' 042-917\n',
  '٠٤٢٩١٧',
  '۰۴۲۹۱۷',
  '०४२९१७',
  '０４２９１７',
  '๐๔๒๙๑๗',
  '𝟢𝟦𝟤𝟫𝟣𝟩',
])('%j is read as 042917', (typed) => expect(digitsOf(typed)).toBe('042917'));

test.each([
  'Your Taxi 202020 verification code is: 042917. It expires in 5 minutes.\n\n@cards.example.com #042917',
  'Your Taxi #20 20 20 verification code is: 042917. It expires in 5 minutes.',
  'Votre code de vérification Taxi: 202020 est\u00a0: 042917.\nhttps://a.example/login/verify#123456ab-',
  '202020\nSign in to your account\nEnter this code:\n\n042917\n\nThe code expires in 5 minutes.',
  'Your Taxi 202020 code is: 042917. From 303030',
  '042917 is your verification code.',
  '\u202a042\u200c\u00a0917\u202c',
])('the code in %j is 042917', (text) => expect(codeIn(text, 6)).toBe('042917'));

test.each(['042917 from Taxi 202020', 'Call 555 0101 before 10:30'])('%j is not guessed at', (text) =>
  expect(codeIn(text, 6)).toBeUndefined(),
);
