import { useEffect } from 'preact/hooks';
import type { Vendor } from '../../api/types.ts';
import { useText } from '../../i18n/text.ts';
import { useAction } from '../../lib/action.ts';
import { useDraft } from '../../lib/draft.ts';
import { usePasskeys } from '../../passkeys/lazy.ts';
import { Form } from '../../ui/Form.tsx';
import { ErrorText } from '../../ui/Message.tsx';
import { PageLink } from '../../ui/PageLink.tsx';
import { type Applicant, draftApplicant } from './challenge.ts';
import { DelayWarning } from './DelayWarning.tsx';
import { describeUnsent, placeError } from './errors.ts';
import { ContactField, ProfileFields } from './fields.tsx';
import { channelFor, firstWay, isInviteOnly, methodFor, waysOf } from './policy.ts';
import { joinText } from './text/index.ts';

interface Props {
  vendor: Vendor;
  send: (applicant: Applicant) => Promise<void>;
  /** The failure of a message to a phone, after which the form begins again at email. */
  unsent?: unknown;
}

export function ContactStep({ vendor, send, unsent }: Props) {
  const t = useText(joinText);
  const ways = waysOf(vendor);
  const [draft, edit] = useDraft(draftApplicant(vendor, firstWay(vendor)));
  // The policy first shown may be a remembered one, which the server's then replaces.
  const applicant = { ...draft, by: ways.includes(draft.by) ? draft.by : (ways[0] ?? draft.by) };
  const otherWay = ways.find((way) => way !== applicant.by);
  const open = !isInviteOnly(vendor);
  const leadsWithLink = vendor.sign_in.methods[0] === 'link' && methodFor(vendor, applicant.by) === 'link';

  const { busy, error, run } = useAction();
  const { errorAt, formError } = placeError(error, ['phone_e164', 'email', 'name']);
  const field = { value: applicant, edit, errorAt };

  const passkeys = usePasskeys(true);

  const moved = unsent !== undefined && applicant.by === 'email';
  useEffect(() => {
    if (moved) document.querySelector<HTMLElement>('[name=email]')?.focus();
  }, [moved]);

  return (
    <Form onSubmit={() => run(() => send(applicant))}>
      <div class="join-heading">
        <h2>{t(open && vendor.program ? 'joinTitle' : 'signInTitle')}</h2>
        {otherWay && (
          <button type="button" class="link" onClick={() => edit({ by: otherWay })}>
            {t(otherWay === 'email' ? 'useEmail' : 'usePhone')}
          </button>
        )}
      </div>
      {moved && (
        <p class="notice" role="alert">
          {describeUnsent(unsent)}
        </p>
      )}
      <ContactField {...field} passkeys />
      {moved && open && <p class="muted small">{t('separateAccount')}</p>}
      {open && <ProfileFields vendor={vendor} {...field} />}
      <DelayWarning channel={channelFor(vendor, applicant.by)} />
      <ErrorText>{formError}</ErrorText>
      <button class="button" aria-busy={busy}>
        {t(busy ? 'sending' : leadsWithLink ? 'sendLink' : 'sendCode')}
      </button>
      {passkeys && <passkeys.MemberSignIn vendor={vendor} />}
      {vendor.sign_in.passwords && (
        <div class="step-actions">
          <PageLink to={`/login/password${location.search}`}>{t('usePassword')}</PageLink>
        </div>
      )}
    </Form>
  );
}
