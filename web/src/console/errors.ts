import { detailOf } from '../api/client.ts';
import { describeError } from '../i18n/errors.ts';
import { translator } from '../i18n/text.ts';
import { consoleText } from './text/index.ts';

const t = translator(consoleText);

/** The item was changed by someone else since it was loaded. */
export function isOutdated(error: unknown): boolean {
  const { code, field } = detailOf(error);
  return code === 'CONFLICT' && field === 'revision';
}

/** Words for a failure that belongs to no field. A refusal that has none here keeps the server's English. */
export function describeFailure(error: unknown): string {
  const { code, message = '', reason, attempts_left } = detailOf(error);
  if (isOutdated(error)) return t('outdated');
  switch (code) {
    case 'OTP_INVALID':
      return reason === 'invalid_code' && attempts_left !== 0 ? t('wrongCode') : t('spentCode');
    case 'OTP_DELIVERY_FAILED':
      return t('notDelivered');
    case 'ROLE_FORBIDDEN':
      return t(reason === 'impersonation' ? 'ownerInPerson' : 'forbidden');
    case 'NOT_FOUND':
      return t('gone');
    case 'VALIDATION_FAILED':
    case 'CONFLICT':
      return message;
    default:
      return describeError(error);
  }
}
