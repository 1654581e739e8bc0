import { useCallback, useEffect, useState } from 'preact/hooks';
import { api, isSignedOut } from '../../api/client.ts';
import { redirect, usePath } from '../../app/router.ts';
import type { PageProps } from '../../app/routes.ts';
import { memberReply, signOut } from '../../app/session.ts';
import { BrandHeader } from '../../brand/BrandHeader.tsx';
import { commonText } from '../../i18n/common/index.ts';
import { describeError } from '../../i18n/errors.ts';
import { useText } from '../../i18n/text.ts';
import { useAction } from '../../lib/action.ts';
import { useOnline } from '../../lib/page-state.ts';
import { ErrorText, Loading, Message, OfflineBadge } from '../../ui/Message.tsx';
import { PageLink } from '../../ui/PageLink.tsx';
import { CardOnly } from '../card-only/CardOnly.tsx';
import { OwnPasses } from '../passes/OwnPasses.tsx';
import { ChangeContact } from './ChangeContact.tsx';
import { ChangePassword } from './ChangePassword.tsx';
import { ConfirmIdentity, useRecentSignIn } from './ConfirmIdentity.tsx';
import { DeleteAccount } from './DeleteAccount.tsx';
import { Done } from './parts.tsx';
import { AddPasskey, Passkeys } from './Passkeys.tsx';
import { Profile } from './Profile.tsx';
import { Sessions } from './Sessions.tsx';
import { availableTasks, SignInDetails, type TaskName } from './SignInDetails.tsx';
import type { AccountProps, Member, TaskProps } from './task.ts';
import { accountText } from './text/index.ts';
import { YourData } from './YourData.tsx';
import './account.css';

type Notice = Parameters<TaskProps['onDone']>[1];

export default function AccountPage({ vendor }: PageProps) {
  const t = useText(accountText);
  const common = useText(commonText);
  const online = useOnline();
  const subpage = usePath().split('/')[2];
  const [{ member, cardOnly, error, notice }, setState] = useState<{
    member?: Member;
    cardOnly?: boolean;
    error?: unknown;
    notice?: Notice;
  }>({});

  const load = useCallback(() => {
    memberReply(api.GET('/api/v1/me')).then(
      (me) => setState({ member: me.member, cardOnly: me.card_only }),
      (failure: unknown) => setState({ error: failure }),
    );
  }, []);
  useEffect(load, [load]);
  useEffect(() => {
    if (subpage) setState((before) => ({ ...before, notice: undefined }));
  }, [subpage]);

  if (cardOnly) return <CardOnly vendor={vendor} retry={load} />;
  if (!member) {
    if (error === undefined || isSignedOut(error)) return <Loading />;
    return <Message title={common('cannotOpen')} detail={describeError(error)} retry={load} />;
  }

  const task = availableTasks(vendor, member).find((name) => name === subpage);
  return (
    <main class="page">
      <BrandHeader vendor={vendor}>
        {!online && <OfflineBadge />}
        {online && !task && vendor.program && <PageLink to="/card">{t('myCard')}</PageLink>}
        {online && !task && !vendor.program && vendor.has_portal && (
          <PageLink to="/portal">{common('portal')}</PageLink>
        )}
      </BrandHeader>
      {task ? (
        <Task
          key={task}
          name={task}
          vendor={vendor}
          member={member}
          onDone={(changed, done) => {
            setState({ member: changed, notice: done });
            redirect('/account');
          }}
        />
      ) : (
        <Overview
          vendor={vendor}
          member={member}
          notice={notice}
          onSaved={(saved) => setState({ member: saved })}
        />
      )}
    </main>
  );
}

function Overview({
  notice,
  onSaved,
  ...account
}: AccountProps & { notice?: Notice; onSaved: (member: Member) => void }) {
  const t = useText(accountText);
  const common = useText(commonText);
  const signingOut = useAction();
  const { program, branding } = account.vendor;
  return (
    <>
      {!program && branding.welcome_text && <p class="prose muted">{branding.welcome_text}</p>}
      {notice && <Done>{t(notice)}</Done>}
      <Profile {...account} onSaved={onSaved} />
      <SignInDetails {...account} />
      <Passkeys timeZone={account.vendor.time_zone} />
      <OwnPasses timeZone={account.vendor.time_zone} />
      <Sessions timeZone={account.vendor.time_zone} />
      <YourData />
      <ErrorText>{signingOut.error !== undefined && describeError(signingOut.error)}</ErrorText>
      <footer class="footer account-footer">
        <button class="quiet" onClick={() => signingOut.run(signOut)}>
          {common('signOut')}
        </button>
      </footer>
    </>
  );
}

/** The task stays mounted while the member signs in again, so nothing that they typed is lost. */
function Task({ name, ...props }: Omit<TaskProps, 'recently'> & { name: TaskName }) {
  const { recently, resume } = useRecentSignIn();
  const task = { ...props, recently };
  return (
    <>
      {resume && <ConfirmIdentity vendor={props.vendor} member={props.member} onConfirmed={resume} />}
      <div hidden={Boolean(resume)}>
        {name === 'delete' && <DeleteAccount {...task} />}
        {name === 'passkey' && <AddPasskey {...task} />}
        {name === 'password' && <ChangePassword {...task} />}
        {(name === 'phone' || name === 'email') && <ChangeContact {...task} by={name} />}
      </div>
    </>
  );
}
