import type { ComponentChildren } from 'preact';
import { useText } from '../../i18n/text.ts';
import { ErrorText } from '../../ui/Message.tsx';
import { describeFailure } from '../errors.ts';
import { consoleText } from '../text/index.ts';
import { announce } from '../Toast.tsx';
import type { FormState } from './state.ts';

export interface FormProps {
  form: Pick<FormState, 'status'>;
  /** The button's label. "Save" by default. */
  action?: string;
  danger?: boolean;
  /** Follows a successful submit. By default, "Saved" is announced. */
  onDone?: () => void;
  /** Words for this form's own failures. */
  describe?: (error: unknown) => string | false | undefined;
  /** Beside the button. */
  aside?: ComponentChildren;
  children?: ComponentChildren;
}

export function Form({ form, action, danger, onDone, describe, aside, children }: FormProps) {
  const t = useText(consoleText);
  const { busy, failure, outdated, send, discard } = form.status;
  return (
    <form
      class="form"
      method="post"
      noValidate
      onSubmit={(event) => {
        event.preventDefault();
        event.stopPropagation();
        send(event.currentTarget, onDone ?? (() => announce(t('saved'))));
      }}
    >
      {children}
      {outdated ? (
        <div class="notice warning" role="alert">
          <p>
            <strong>{t('conflict')}</strong> {t('conflictHelp')}
          </p>
          <button type="button" class="link" onClick={discard}>
            {t('useNewer')}
          </button>
        </div>
      ) : (
        <ErrorText>{failure !== undefined && (describe?.(failure) || describeFailure(failure))}</ErrorText>
      )}
      <div class="actions">
        <button class={danger ? 'button danger' : 'button'} aria-busy={busy}>
          {action ?? t('save')}
        </button>
        {aside}
      </div>
    </form>
  );
}
