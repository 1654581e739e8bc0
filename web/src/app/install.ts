// Putting a shop's card on the home screen. The browser may offer it before any page's code has loaded.

import { remembered } from '../lib/storage.ts';
import { createStore } from '../lib/store.ts';

type InstallPrompt = Event & { prompt: () => Promise<unknown> };

/** Present once the browser has said that it can install the app with a tap. */
export const installPrompt = createStore<InstallPrompt | undefined>(undefined);

/** The offer is made once on a device, whoever signs in. */
export const offerAnswered = remembered<boolean>('home-screen');

export function watchForInstallPrompt() {
  addEventListener('beforeinstallprompt', (event) => {
    // The browser's own banner would cover the form of someone who is joining. Staff keep it.
    if (!location.pathname.endsWith('/staff')) event.preventDefault();
    installPrompt.set(event as InstallPrompt);
  });
  addEventListener('appinstalled', () => offerAnswered.write(true));
}
