// Whose pages this tab shows. It is fixed for the tab's life: another vendor is another page load.

const slugInPath = /^\/v\/([^/]+)/.exec(location.pathname)?.[1];

/** On a vendor's own domain the pages are at the root, and the API takes `-` for "this host's vendor". */
export const slug = slugInPath ?? '-';

/** What every page path of this vendor starts with. */
export const basePath = slugInPath ? `/v/${slugInPath}` : '';
