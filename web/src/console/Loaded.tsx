import type { ComponentChildren } from 'preact';
import { commonText } from '../i18n/common/index.ts';
import { useText } from '../i18n/text.ts';
import { ErrorText, Spinner } from '../ui/Message.tsx';
import { ActionButton } from './ActionButton.tsx';
import { describeFailure } from './errors.ts';
import type { Load } from './load.ts';

/** A spinner, then the data. A failure shows with a way to try again, above any older data. */
export function Loaded<T>({ of, children }: { of: Load<T>; children: (data: T) => ComponentChildren }) {
  const t = useText(commonText);
  const { data, error, reload } = of;
  return (
    <>
      {error !== undefined && (
        <div class="actions">
          <ErrorText>{describeFailure(error)}</ErrorText>
          <ActionButton class="link" label={t('tryAgain')} act={reload} />
        </div>
      )}
      {data === undefined
        ? error === undefined && (
            <div class="empty">
              <Spinner />
            </div>
          )
        : children(data)}
    </>
  );
}
