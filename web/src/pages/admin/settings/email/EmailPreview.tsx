import { useEffect, useRef, useState } from 'preact/hooks';
import { api, reply } from '../../../../api/client.ts';
import type { Schemas } from '../../../../api/types.ts';
import { describeFailure } from '../../../../console/errors.ts';
import { CheckField } from '../../../../console/form/choices.tsx';
import { Panel } from '../../../../console/layout.tsx';
import { useLoad, useSettled } from '../../../../console/load.ts';
import { useText } from '../../../../i18n/text.ts';
import { ErrorText, Spinner } from '../../../../ui/Message.tsx';
import { emailText } from './text/index.ts';
import { unknownVariable } from './variables.ts';

/** The email as the server would send it with this wording. */
export function EmailPreview({ wording }: { wording: Schemas['EmailWording'] }) {
  const t = useText(emailText);
  const [anonymous, setAnonymous] = useState(false);
  const body = { wording, anonymous };
  const { data, error } = useLoad(
    () => reply(api.POST('/api/v1/admin/sign-in-email/preview', { body })),
    useSettled(JSON.stringify(body)),
  );
  // The last good one stays while the next loads, or while a variable is half typed.
  const email = useRef(data);
  email.current = data ?? email.current;
  const unknown = [wording.subject, wording.greeting, wording.footer].map(unknownVariable).find(Boolean);
  return (
    <Panel title={t('preview')}>
      <CheckField label={t('anonymous')} value={anonymous} onValue={setAnonymous} />
      <ErrorText>{error !== undefined && (unknown ?? describeFailure(error))}</ErrorText>
      {email.current ? (
        <div class="email" lang={wording.language}>
          <strong>{email.current.subject}</strong>
          <EmailBody html={email.current.html} />
        </div>
      ) : (
        error === undefined && <Spinner />
      )}
    </Panel>
  );
}

/**
 * The server made this markup, and escaped all that the owner typed. An email's styles are attributes, which the
 * Content-Security-Policy would drop, even in a frame. So they are renamed for parsing, and then set by script.
 */
function EmailBody({ html }: { html: string }) {
  const host = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const markup = html.replaceAll(' style="', ' data-style="').replace(/(<\/?)h1/g, '$1h3');
    const { body } = new DOMParser().parseFromString(markup, 'text/html');
    const root = host.current?.shadowRoot ?? host.current?.attachShadow({ mode: 'open' });
    root?.replaceChildren(...body.children);
    root?.querySelectorAll<HTMLElement>('[data-style]').forEach((element) => {
      element.style.cssText = element.dataset.style ?? '';
      element.removeAttribute('href');
    });
  }, [html]);
  return <div ref={host} />;
}
