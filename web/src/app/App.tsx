import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import { ApiError } from '../api/client.ts';
import { applyBrand } from '../brand/document.ts';
import { commonText } from '../i18n/common/index.ts';
import { describeError } from '../i18n/errors.ts';
import { suggestLanguage } from '../i18n/language.ts';
import { useText } from '../i18n/text.ts';
import { Loading, Message } from '../ui/Message.tsx';
import { usePath } from './router.ts';
import { type Page, type Route, routeFor } from './routes.ts';
import { reloadIfOutdated } from './updates.ts';
import { useVendor } from './vendor.ts';

/** Loads the vendor and the page's code side by side, then shows the page in the vendor's brand. */
export function App() {
  const t = useText(commonText);
  const route = routeFor(usePath());
  const { Page, failed } = usePageCode(route);
  const { vendor, error, retry } = useVendor();

  useLayoutEffect(() => {
    if (!vendor) return;
    suggestLanguage(vendor.language);
    applyBrand(vendor, route?.app);
  }, [vendor, route]);

  if (!route || (error instanceof ApiError && error.status === 404)) {
    return <Message title={t('notFound')} detail={t('notFoundHelp')} />;
  }
  if (failed)
    return <Message title={t('cannotOpen')} detail={t('noConnection')} retry={() => location.reload()} />;
  if (!vendor && error)
    return <Message title={t('cannotOpen')} detail={describeError(error)} retry={retry} />;
  if (vendor?.status === 'SUSPENDED') return <Message title={vendor.trading_name} detail={t('suspended')} />;
  return vendor && Page ? <Page vendor={vendor} /> : <Loading />;
}

function usePageCode(route: Route | undefined): { Page?: Page; failed?: boolean } {
  const [loaded, setLoaded] = useState<{ route: Route; Page?: Page; failed?: boolean }>();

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
