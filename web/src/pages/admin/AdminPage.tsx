import { useEffect } from 'preact/hooks';
import { api, isSignedOut, reply } from '../../api/client.ts';
import type { Branding } from '../../api/types.ts';
import { usePath } from '../../app/router.ts';
import type { PageProps } from '../../app/routes.ts';
import { basePath } from '../../app/site.ts';
import { themeOf } from '../../brand/theme.ts';
import { ActionButton } from '../../console/ActionButton.tsx';
import { useLoad } from '../../console/load.ts';
import { Loaded } from '../../console/Loaded.tsx';
import { CONSOLE_BACKGROUND } from '../../console/platform-brand.tsx';
import { useSession } from '../../console/session.ts';
import { Shell } from '../../console/Shell.tsx';
import { commonText } from '../../i18n/common/index.ts';
import { useText } from '../../i18n/text.ts';
import { useLatest } from '../../lib/latest.ts';
import { useOnResume } from '../../lib/page-state.ts';
import { Offer } from '../../passkeys/Offer.tsx';
import { Footer } from '../../ui/Footer.tsx';
import { ImpersonationBanner } from './ImpersonationBanner.tsx';
import { EmailStopBanner } from './email/EmailStanding.tsx';
import { LimitBanner } from './limits/LimitBanner.tsx';
import { SECTIONS } from './sections.ts';
import { type Session, ShopContext, shopOf } from './shop.ts';
import { ShopBrand, SignIn } from './SignIn.tsx';
import { adminText } from './text/index.ts';

const themed = (branding: Branding) => themeOf({ ...branding, background_color: CONSOLE_BACKGROUND });

export default function AdminPage({ vendor }: PageProps) {
  const session = useSession(() => reply(api.GET('/api/v1/admin/session')));
  return (
    <div class="console" style={themed(vendor.branding)}>
      <Loaded of={session}>
        {(current) =>
          current ? (
            <Console session={current} onSignedOut={session.reload} />
          ) : (
            <SignIn vendor={vendor} ended={session.ended} onSignedIn={session.reload} />
          )
        }
      </Loaded>
    </div>
  );
}

function Console({ session, onSignedOut }: { session: Session; onSignedOut: () => Promise<void> }) {
  const t = useText(adminText);
  const common = useText(commonText);
  const shared = useLoad(async () => {
    const [settings, { branches }] = await Promise.all([
      reply(api.GET('/api/v1/admin/vendor')),
      reply(api.GET('/api/v1/admin/branches')),
    ]);
    return { settings, branches };
  });

  // Each section opens on what colleagues have saved since.
  const section = usePath().split('/')[2];
  const { reload } = shared;
  useEffect(() => () => void reload(), [section, reload]);

  // The limits depend on the settings. The console works without them, so they load apart.
  const messagesToday = useLoad(() => reply(api.GET('/api/v1/admin/messages/today')));
  const recount = useLatest(() => void messagesToday.reload());
  useEffect(() => (shared.data ? recount : undefined), [shared.data, recount]);
  useOnResume(recount);

  async function signOut() {
    await reply(api.POST('/api/v1/admin/logout')).catch((error: unknown) => {
      if (!isSignedOut(error)) throw error;
    });
    if (session.impersonation) location.assign(`/platform-admin/vendors/${session.vendor_id}`);
    // Asking again, because the browser may also hold an admin's PIN session.
    else await onSignedOut();
  }

  return (
    <Loaded of={shared}>
      {(data) => {
        const shop = shopOf(session, data, shared, messagesToday);
        const { business, branding } = data.settings;
        return (
          <ShopContext.Provider value={shop}>
            <div class="console" style={themed(branding)}>
              <Shell
                root="/admin"
                sections={SECTIONS.filter(({ shown }) => shown?.(shop) ?? true)}
                brand={<ShopBrand name={business.trading_name} branding={branding} />}
                banner={
                  <>
                    {session.impersonation && (
                      <ImpersonationBanner {...session.impersonation} stop={signOut} />
                    )}
                    <EmailStopBanner />
                    <LimitBanner />
                    {!section && <Offer to="owner" class="notice" />}
                  </>
                }
                account={
                  <>
                    <p>
                      <strong>
                        <bdi>{session.name ?? session.email}</bdi>
                      </strong>{' '}
                      <span class="muted">{t(`role_${session.role}`)}</span>
                    </p>
                    <a class="link" href={`${basePath}/staff`}>
                      {t('openScanner')}
                    </a>
                    <Footer>
                      <ActionButton class="quiet" label={common('signOut')} act={signOut} />
                    </Footer>
                  </>
                }
              />
            </div>
          </ShopContext.Provider>
        );
      }}
    </Loaded>
  );
}
