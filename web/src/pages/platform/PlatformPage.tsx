import { api, isSignedOut, reply } from '../../api/client.ts';
import { usePath } from '../../app/router.ts';
import { ActionButton } from '../../console/ActionButton.tsx';
import { Entrance } from '../../console/Entrance.tsx';
import { Loaded } from '../../console/Loaded.tsx';
import { PLATFORM_THEME, PlatformBrand, usePlatform } from '../../console/platform-brand.tsx';
import { useSession } from '../../console/session.ts';
import { type Section, Shell } from '../../console/Shell.tsx';
import { language } from '../../i18n/language.ts';
import { Offer } from '../../passkeys/Offer.tsx';
import { account } from './AccountSection.tsx';
import { admins } from './AdminsSection.tsx';
import { audit } from './AuditSection.tsx';
import { flags } from './FlagsSection.tsx';
import { OperatorContext, ROOT } from './operator.ts';
import { SignIn } from './SignIn.tsx';
import { t } from './text/index.ts';
import { vendors } from './VendorsSection.tsx';

const SECTIONS: Section[] = [vendors, flags, admins, audit, account];

// No page links here, so this module has its tab to itself.
api.use({ onRequest: ({ request }) => request.headers.set('X-Vendor', '@platform') });
document.documentElement.lang = 'en';
language.set('en');

export default function PlatformPage() {
  const name = usePlatform().data?.name;
  const brand = <PlatformBrand name={name} />;
  const atHome = usePath() === ROOT;
  const session = useSession(() => reply(api.GET('/api/v1/platform/session')));

  async function signOut() {
    await reply(api.POST('/api/v1/platform/logout')).catch((error: unknown) => {
      if (!isSignedOut(error)) throw error;
    });
    session.set(null);
  }

  return (
    <div class="console" style={PLATFORM_THEME}>
      <Loaded of={session}>
        {(current) =>
          current ? (
            <OperatorContext.Provider value={current.admin}>
              <Shell
                root={ROOT}
                sections={SECTIONS}
                brand={brand}
                banner={atHome && <Offer to="admin" class="notice" />}
                account={
                  <>
                    <p>
                      <strong>{current.admin.name}</strong> <span class="muted">{t(current.admin.role)}</span>
                    </p>
                    <ActionButton class="quiet" label={t('signOut')} act={signOut} />
                  </>
                }
              />
            </OperatorContext.Provider>
          ) : (
            <Entrance brand={brand}>
              <SignIn name={name} ended={session.ended} onSignedIn={session.reload} />
            </Entrance>
          )
        }
      </Loaded>
    </div>
  );
}
