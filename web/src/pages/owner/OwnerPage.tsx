// The platform's own public pages: its home, and an owner's sign-up and sign-in.

import { usePath } from '../../app/router.ts';
import { Entrance } from '../../console/Entrance.tsx';
import { Heading } from '../../console/layout.tsx';
import { Loaded } from '../../console/Loaded.tsx';
import { PLATFORM_THEME, PlatformBrand, usePlatform } from '../../console/platform-brand.tsx';
import { commonText } from '../../i18n/common/index.ts';
import { useText } from '../../i18n/text.ts';
import { Footer } from '../../ui/Footer.tsx';
import { PageLink } from '../../ui/PageLink.tsx';
import { Home } from './Home.tsx';
import { LinkSignIn } from './LinkSignIn.tsx';
import { openConsole, OwnerSignIn } from './OwnerSignIn.tsx';
import { OutsideSignIn } from './outside/OutsideSignIn.tsx';
import { SignUp } from './SignUp.tsx';
import { ownerText } from './text/index.ts';

export default function OwnerPage() {
  const path = usePath();
  const platform = usePlatform();
  return (
    <div class="console" style={PLATFORM_THEME}>
      <Loaded of={platform}>
        {({ name, sign_up_open: open }) =>
          path === '/' ? (
            <Home name={name} open={open} />
          ) : (
            <Entrance brand={<PlatformBrand name={name} />} footer={<Footer />}>
              <Door path={path} open={open} />
            </Entrance>
          )
        }
      </Loaded>
    </div>
  );
}

function Door({ path, open }: { path: string; open: boolean }) {
  const t = useText(ownerText);
  const common = useText(commonText);
  switch (path) {
    case '/owner/signup':
      return (
        <>
          {open ? <SignUp /> : <Heading title={t('closed')} detail={t('closedHelp')} />}
          <PageLink to="/owner/login">{t('haveAccount')}</PageLink>
        </>
      );
    case '/owner':
    case '/owner/login':
      return (
        <>
          <OwnerSignIn onSignedIn={openConsole} />
          {open && (
            <PageLink class="button secondary" to="/owner/signup">
              {t('start')}
            </PageLink>
          )}
        </>
      );
    case '/owner/login/with/google':
      return <OutsideSignIn provider="google" open={open} />;
    case '/owner/login/with/microsoft':
      return <OutsideSignIn provider="microsoft" open={open} />;
    default:
      // A mail gateway may have moved the link's token into its path.
      if (path.startsWith('/owner/login/verify')) return <LinkSignIn />;
      return <Heading title={common('notFound')} />;
  }
}
