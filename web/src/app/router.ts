import { createStore } from '../lib/store.ts';
import { basePath } from './site.ts';

function readPath() {
  return location.pathname.slice(basePath.length).replace(/\/$/, '') || '/';
}

const path = createStore(readPath());
addEventListener('popstate', () => path.set(readPath()));

/** The address within the vendor's pages, such as `/card`. */
export const usePath = path.use;

/** Shows another of the vendor's pages in place of this one, so that Back does not return here. */
export function redirect(to: string) {
  history.replaceState(null, '', basePath + to);
  showAddress();
}

/** Shows another of the vendor's pages, and Back returns here. */
export function navigate(to: string) {
  history.pushState(null, '', basePath + to);
  showAddress();
}

function showAddress() {
  path.set(readPath());
  scrollTo(0, 0);
}
