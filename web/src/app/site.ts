// Whose pages this tab shows. It is fixed for the tab's life: another vendor is another page load.

// People type addresses in capitals. Only a sign-in link's token, after `/login/verify`, may have any.
const path = location.pathname.replace(/.*?(\/login\/verify|$)/i, (typed) => typed.toLowerCase());
if (path !== location.pathname)
  history.replaceState(null, '', location.href.replace(location.pathname, path));

const slugInPath = /^\/v\/([^/]+)/.exec(path)?.[1];

/** On a vendor's own domain the pages are at the root, and the API takes `-` for "this host's vendor". */
export const slug = slugInPath ?? '-';

/** What every page path of this vendor starts with. */
export const basePath = slugInPath ? `/v/${slugInPath}` : '';
