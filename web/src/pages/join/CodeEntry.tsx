import { useState } from 'preact/hooks';
import { detailOf } from '../../api/client.ts';
import { commonText } from '../../i18n/common/index.ts';
import { useText } from '../../i18n/text.ts';
import type { useAction } from '../../lib/action.ts';
import { CODE_LENGTH, CodeInput } from '../../ui/CodeInput.tsx';
import { ErrorText } from '../../ui/Message.tsx';
import { describeSignInError } from './errors.ts';
import { joinText } from './text/index.ts';

type Action = ReturnType<typeof useAction>;

/** The code being typed. Its last digit submits it, unless the form has more to ask. */
export function useCode({ run }: Action, verify: (code: string) => Promise<void>, submitsItself = true) {
  const [code, setCode] = useState('');

  function submit(whole = code) {
    if (whole.length < CODE_LENGTH) {
      document.querySelector<HTMLElement>('.code-input input')?.focus();
      return;
    }
    run(() =>
      verify(whole).catch((failure: unknown) => {
        // A code that never reached the server stays, to be sent again.
        if (detailOf(failure).code === 'OTP_INVALID') setCode('');
        throw failure;
      }),
    );
  }

  function type(typed: string) {
    setCode(typed);
    if (submitsItself && typed.length === CODE_LENGTH) submit(typed);
  }

  return { code, type, submit, submitsItself };
}

/** The boxes and their failure, inside a form whose `code-destination` says where the code went. */
export function CodeEntry({ entry, error }: { entry: ReturnType<typeof useCode>; error: unknown }) {
  const t = useText(joinText);
  const common = useText(commonText);
  const failed = error !== undefined;
  const refused = Boolean(detailOf(error).field);
  return (
    <>
      <CodeInput
        label={t('code')}
        value={entry.code}
        onValue={entry.type}
        invalid={detailOf(error).code === 'OTP_INVALID' && !entry.code}
        describedBy="code-destination code-error"
      />
      <ErrorText id="code-error">{failed && describeSignInError(error)}</ErrorText>
      {failed && !refused && entry.submitsItself && entry.code.length === CODE_LENGTH && (
        <button class="button">{common('tryAgain')}</button>
      )}
    </>
  );
}
