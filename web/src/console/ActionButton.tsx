import { useText } from '../i18n/text.ts';
import { useAction } from '../lib/action.ts';
import { ErrorText } from '../ui/Message.tsx';
import { describeFailure } from './errors.ts';
import { consoleText } from './text/index.ts';
import { announce } from './Toast.tsx';

interface Props {
  label: string;
  subject?: string;
  class?: string;
  act: () => Promise<unknown>;
  /** Words for this action's own failures. */
  describe?: (error: unknown) => string | false | undefined;
}

/** A button that makes a request at once, and shows its failure beside it. */
export function ActionButton({ label, subject, class: style = 'button secondary', act, describe }: Props) {
  const { busy, error, run } = useAction();
  return (
    <>
      <button
        type="button"
        class={style}
        aria-label={subject && `${label}: ${subject}`}
        aria-busy={busy}
        onClick={() => run(() => act().then(() => undefined))}
      >
        {label}
      </button>
      <ErrorText>{error !== undefined && (describe?.(error) || describeFailure(error))}</ErrorText>
    </>
  );
}

/** A value to be typed elsewhere, with a button that copies it where the browser allows that. */
export function Copyable({ text, label }: { text: string; label?: string }) {
  const t = useText(consoleText);
  return (
    <span class="copyable">
      <code>{text}</code>
      {isSecureContext && (
        <ActionButton
          class="link"
          label={label ?? t('copy')}
          subject={text}
          act={() => navigator.clipboard.writeText(text).then(() => announce(t('copied')))}
        />
      )}
    </span>
  );
}
