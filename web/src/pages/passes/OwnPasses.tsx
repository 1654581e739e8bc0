import { useState } from 'preact/hooks';
import { describeError } from '../../i18n/errors.ts';
import { formatDateTime } from '../../i18n/format.ts';
import { useText } from '../../i18n/text.ts';
import { useAction } from '../../lib/action.ts';
import { ErrorText } from '../../ui/Message.tsx';
import { AddPass } from './AddPass.tsx';
import { type PassKind, revokePass, useOwnPasses, WALLET_NAMES } from './passes.ts';
import { passesText } from './text/index.ts';

/** On the account page: the passes that work, and the wallets on offer. */
export function OwnPasses({ timeZone }: { timeZone: string }) {
  const t = useText(passesText);
  const { own, reload } = useOwnPasses();
  const { error, run } = useAction();
  const [revoked, setRevoked] = useState(false);
  if (!own || own.offered.length + own.passes.length === 0) return null;

  async function revoke(kind: PassKind) {
    await revokePass(kind);
    await reload();
    setRevoked(true);
  }

  return (
    <section class="panel" aria-labelledby="own-passes">
      <h2 id="own-passes">{t('title')}</h2>
      {own.passes.length > 0 && (
        <ul class="rows">
          {own.passes.map(({ pass_id: id, kind, added_at }) => (
            <li key={id}>
              <div id={`pass-${id}`}>
                <p>{WALLET_NAMES[kind]}</p>
                <p class="muted small">{formatDateTime(added_at, timeZone)}</p>
              </div>
              <button class="link" aria-describedby={`pass-${id}`} onClick={() => run(() => revoke(kind))}>
                {t('revoke')}
              </button>
            </li>
          ))}
        </ul>
      )}
      <p class="muted small" aria-live="polite">
        {t(revoked ? 'revoked' : own.passes.length > 0 ? 'revokeHelp' : 'offerHelp')}
      </p>
      <ErrorText>{error !== undefined && describeError(error)}</ErrorText>
      {own.offered.map((kind) => (
        <AddPass
          key={kind}
          kind={kind}
          class="button secondary"
          onMade={() => reload().then(() => setRevoked(false))}
        />
      ))}
      {own.test_certificate && <p class="muted small">{t('testCertificate')}</p>}
    </section>
  );
}
