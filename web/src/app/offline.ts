/** Installs the service worker, and has it keep the assets this tab loaded before it took control. */
export function installServiceWorker() {
  // Absent over plain HTTP on anything but loopback.
  if (!('serviceWorker' in navigator)) return;
  const { serviceWorker } = navigator;

  serviceWorker.addEventListener('controllerchange', () => {
    new PerformanceObserver((entries) => {
      const urls = entries.getEntries().map(({ name }) => name);
      const assets = urls.filter((url) => url.startsWith(`${location.origin}/assets/`));
      if (assets.length > 0) serviceWorker.controller?.postMessage(assets);
    }).observe({ type: 'resource', buffered: true });
  });

  // Some private windows refuse. The app then works, but only online.
  serviceWorker.register('/sw.js').catch(() => undefined);
}
