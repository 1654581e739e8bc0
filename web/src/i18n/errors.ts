import { ApiError, detailOf } from '../api/client.ts';
import { commonText } from './common/index.ts';
import { formatDuration } from './format.ts';
import { translator } from './text.ts';

const t = translator(commonText);

/** Words for the failures that any request can meet. Pages explain their own codes first. */
export function describeError(error: unknown): string {
  const { code, retry_after_seconds } = detailOf(error);
  if (code === 'RATE_LIMITED') return t('rateLimited', { wait: formatDuration(retry_after_seconds ?? 60) });
  if (code === 'VENDOR_SUSPENDED') return t('suspended');
  return t(error instanceof ApiError && error.status === 0 ? 'noConnection' : 'unexpected');
}
