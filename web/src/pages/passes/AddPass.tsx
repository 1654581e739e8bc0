import { detailOf } from '../../api/client.ts';
import { describeError } from '../../i18n/errors.ts';
import { useText } from '../../i18n/text.ts';
import { useAction } from '../../lib/action.ts';
import { ErrorText } from '../../ui/Message.tsx';
import { addressOfPass, type PassKind, WALLET_NAMES } from './passes.ts';
import { passesText } from './text/index.ts';

interface Props {
  kind: PassKind;
  class: string;
  onMade: () => Promise<void> | void;
}

export function AddPass({ kind, class: style, onMade }: Props) {
  const t = useText(passesText);
  const { busy, error, run } = useAction();

  async function add() {
    const address = await addressOfPass(kind);
    await onMade();
    location.assign(address);
  }

  return (
    <>
      <button class={style} aria-busy={busy} onClick={() => run(add)}>
        {t('add', { wallet: WALLET_NAMES[kind] })}
      </button>
      <ErrorText>
        {error !== undefined && (detailOf(error).reason === 'passes_off' ? t('off') : describeError(error))}
      </ErrorText>
    </>
  );
}
