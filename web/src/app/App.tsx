import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import { ApiError } from '../api/client.ts';
import { applyBrand } from '../brand/document.ts';
import { commonText } from '../i18n/common/index.ts';
import { describeError } from '../i18n/errors.ts';
import { suggestLanguage, wordsReady } from '../i18n/language.ts';
import { useText } from '../i18n/text.ts';
import { Loading, Message } from '../ui/Message.tsx';
import { offlineHomeRoute, ownerRoute, type PlatformRoute, platformRouteFor } from './platform-routes.ts';
import { usePath } from './router.ts';
import { routeFor } from './routes.ts';
import { reloadIfOutdated } from './updates.ts';
import { useVendor } from './vendor.ts';

export function App() {
  const path = usePath();
  const route = platformRouteFor(path);
  return route ? <PlatformPage route={route} /> : <VendorPage path={path} />;
}

function PlatformPage({ route }: { route: PlatformRoute }) {
  const { Page, failed } = usePageCode(route);
  const ready = wordsReady.use();
  return failed ? <MissingCode /> : Page && ready ? <Page /> : <Loading />;
}

/** Loads the vendor and the page's code side by side, then shows the page in the vendor's brand. */
function VendorPage({ path }: { path: string }) {
  const t = useText(commonText);
  const route = routeFor(path);
  const { Page, failed } = usePageCode(route);
  const { vendor, error, retry } = useVendor();
  const ready = wordsReady.use();

  useLayoutEffect(() => {
    if (!vendor) return;
    suggestLanguage(vendor.language);
    applyBrand(vendor, route?.app);
  }, [vendor, route]);

  const noVendor = error instanceof ApiError && error.status === 404;
  if (noVendor && location.pathname === '/') return <PlatformPage route={ownerRoute} />;
  if (!vendor && error && location.pathname === '/') return <PlatformPage route={offlineHomeRoute} />;
  if (!route || noVendor) return <Message title={t('notFound')} detail={t('notFoundHelp')} />;
  if (failed) return <MissingCode />;
  if (!vendor && error)
    return <Message title={t('cannotOpen')} detail={describeError(error)} retry={retry} />;
  if (vendor?.status === 'SUSPENDED') return <Message title={vendor.trading_name} detail={t('suspended')} />;
  return vendor && Page && ready ? <Page vendor={vendor} /> : <Loading />;
}

function MissingCode() {
  const t = useText(commonText);
  return <Message title={t('cannotOpen')} detail={t('noConnection')} retry={() => location.reload()} />;
}

function usePageCode<Page>(route?: { load: () => Promise<{ default: Page }> }): {
  Page?: Page;
  failed?: boolean;
} {
  const [loaded, setLoaded] = useState<{ route: object; Page?: Page; failed?: boolean }>();

  useEffect(() => {
    let wanted = true;
    route?.load().then(
      (module) => wanted && setLoaded({ route, Page: module.default }),
      async () => {
        // A deploy removes the files that an old tab asks for.
        await reloadIfOutdated();
        if (wanted) setLoaded({ route, failed: true });
      },
    );
    return () => {
      wanted = false;
    };
  }, [route]);

  return loaded && loaded.route === route ? loaded : {};
}
