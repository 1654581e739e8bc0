import type { ComponentChildren } from 'preact';
import type { PageProps } from '../../app/routes.ts';
import { commonText } from '../../i18n/common/index.ts';
import { describeError } from '../../i18n/errors.ts';
import { useText } from '../../i18n/text.ts';
import { Icon, type IconName } from '../../ui/Icon.tsx';
import { Loading, Message } from '../../ui/Message.tsx';
import { SignInFrame } from '../join/SignInFrame.tsx';
import './connect.css';

interface Props extends PageProps {
  icon: IconName;
  title: string;
  children?: ComponentChildren;
}

export function Step({ vendor, icon, title, children }: Props) {
  return (
    <SignInFrame vendor={vendor}>
      <section class="panel code-step connect">
        <span class="badge">
          <Icon name={icon} />
        </span>
        <h2>{title}</h2>
        {children}
      </section>
    </SignInFrame>
  );
}

/** While the server is asked, or the browser is leaving. */
export function Waiting({ error, retry }: { error: unknown; retry: () => void }) {
  const common = useText(commonText);
  if (error === undefined) return <Loading />;
  return <Message title={common('cannotOpen')} detail={describeError(error)} retry={retry} />;
}
