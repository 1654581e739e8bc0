// Where a printed card sends its holder: they sign in or join, and then move its stamps to that account.

import { useEffect, useState } from 'preact/hooks';
import { api, detailOf, isSignedOut } from '../../api/client.ts';
import { redirect } from '../../app/router.ts';
import type { PageProps } from '../../app/routes.ts';
import { memberReply } from '../../app/session.ts';
import { BrandHeader } from '../../brand/BrandHeader.tsx';
import { describeError } from '../../i18n/errors.ts';
import { useText } from '../../i18n/text.ts';
import { useAction } from '../../lib/action.ts';
import { Field } from '../../ui/Field.tsx';
import { Footer } from '../../ui/Footer.tsx';
import { Form } from '../../ui/Form.tsx';
import { Loading } from '../../ui/Message.tsx';
import { PageLink } from '../../ui/PageLink.tsx';
import { printedText } from './text/index.ts';

export default function PrintedPage({ vendor }: PageProps) {
  const t = useText(printedText);
  const [ready, setReady] = useState(false);
  const [code, setCode] = useState('');
  const { busy, error, run } = useAction();

  // Signing in comes first, so that the code is not typed twice.
  useEffect(() => {
    memberReply(api.GET('/api/v1/me')).then(
      () => setReady(true),
      (failure: unknown) => setReady(!isSignedOut(failure)),
    );
  }, []);

  async function move() {
    await memberReply(api.POST('/api/v1/me/printed-card', { body: { code } }));
    redirect('/card');
  }

  function describe(failure: unknown) {
    const { code: kind, reason } = detailOf(failure);
    if (reason === 'card_blank' || reason === 'card_has_account') return t(reason);
    if (kind === 'VALIDATION_FAILED' || kind === 'NOT_FOUND') return t('unknown');
    return kind === 'CONFLICT' || kind === 'ROLE_FORBIDDEN' ? t('askShop') : describeError(failure);
  }

  if (!ready) return <Loading />;
  return (
    <main class="page">
      <BrandHeader vendor={vendor} />
      <Form onSubmit={() => run(move)}>
        <h2>{t('title')}</h2>
        <p class="muted">{t('help')}</p>
        <Field
          label={t('code')}
          value={code}
          onValue={setCode}
          error={error !== undefined && describe(error)}
          autocomplete="off"
          autocapitalize="characters"
          spellcheck={false}
          required
        />
        <button class="button" aria-busy={busy}>
          {t('move')}
        </button>
        <PageLink to="/card">{t('skip')}</PageLink>
      </Form>
      <Footer />
    </main>
  );
}
