// Keeps the shell and the assets of one build, so that the app opens without a network.
// API replies never enter this cache: they always go to the network, and pages remember what they may.
// This is a classic script, with no import or export.

/** Prepended by `build/service-worker.ts`. */
declare const BUILD: { version: string; assets: string[] };

const worker = self as unknown as ServiceWorkerGlobalScope;
const CACHE = `regulars-${BUILD.version}`;
const SHELL = '/';
/** How long a connection that is up but not answering may keep the card from opening. */
const PATIENCE_MS = 3000;

worker.addEventListener('install', (event) => {
  event.waitUntil(install());
});

worker.addEventListener('activate', (event) => {
  event.waitUntil(activate());
});

worker.addEventListener('fetch', (event) => {
  const { request } = event;
  const { origin, pathname } = new URL(request.url);
  if (request.method !== 'GET' || origin !== location.origin || /^\/(api|dev)\//.test(pathname)) return;
  if (pathname.startsWith('/assets/')) event.respondWith(asset(request.url));
  else if (request.mode === 'navigate') event.respondWith(page(request));
});

// A page names the assets it loaded before this worker controlled it.
worker.addEventListener('message', (event) => {
  event.waitUntil(Promise.allSettled((event.data as string[]).map(asset)));
});

async function install() {
  const cache = await caches.open(CACHE);
  await cache.addAll([SHELL, ...BUILD.assets]);
  await worker.skipWaiting();
}

async function activate() {
  const outdated = (await caches.keys()).filter((name) => name !== CACHE);
  await Promise.all(outdated.map((name) => caches.delete(name)));
  await worker.clients.claim();
}

function cached(url: string) {
  return caches.match(url, { cacheName: CACHE, ignoreVary: true });
}

/** Cache first: an asset's name changes with its content. */
async function asset(url: string): Promise<Response> {
  const kept = await cached(url);
  if (kept) return kept;
  const response = await fetch(url);
  if (response.ok) {
    const copy = response.clone();
    void caches.open(CACHE).then((cache) => cache.put(url, copy));
  }
  return response;
}

/** Network first. The fallback is the shell from install time, whose assets are known to be cached. */
async function page(request: Request): Promise<Response> {
  const network = fetch(request);
  const response = await Promise.race([
    network.catch(() => undefined),
    new Promise<undefined>((resolve) => setTimeout(resolve, PATIENCE_MS)),
  ]);
  if (response && response.status < 500) return response;
  return (await cached(SHELL)) ?? network;
}
