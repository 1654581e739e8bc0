import { detailOf } from '../../api/client.ts';
import { goOn, requestedNext } from '../../app/session.ts';
import type { PageProps } from '../../app/routes.ts';
import { describeError } from '../../i18n/errors.ts';
import { useText } from '../../i18n/text.ts';
import { useAction } from '../../lib/action.ts';
import { ErrorText } from '../../ui/Message.tsx';
import { abandonChallenge } from '../join/challenge.ts';
import { advance, begunHere } from './requests.ts';
import { connectText } from './text/index.ts';
import './connect.css';

/** Above the sign-in form: which app it is for. The name comes from the server, never from the address. */
export function AppBanner({ vendor }: PageProps) {
  const t = useText(connectText);
  const { error, run } = useAction();
  const app = begunHere(new URLSearchParams(requestedNext()?.split('?')[1]).get('request') ?? '');
  if (!app?.name) return null;

  const cancel = () =>
    run(async () => {
      abandonChallenge();
      await advance(app.id, 'cancel').catch((failure: unknown) => {
        if (detailOf(failure).code !== 'NOT_FOUND') throw failure;
        // That page says that the request is over.
        goOn(vendor);
      });
    });
  return (
    <div class="panel app-banner">
      <p>{t('signInTo', { app: app.name })}</p>
      <button class="link" onClick={cancel}>
        {t('cancel')}
      </button>
      <ErrorText>{error !== undefined && describeError(error)}</ErrorText>
    </div>
  );
}
