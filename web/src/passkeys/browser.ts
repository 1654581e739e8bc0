// The browser's side of WebAuthn. Its own JSON helpers are too new to rely on.

import type { Schemas } from '../api/types.ts';
import { requestedNext } from '../app/session.ts';

/** Browsers refuse an IP address as a passkey's host. */
export const canUsePasskeys = () =>
  'PublicKeyCredential' in window && !/^[\d.]+$|^\[/.test(location.hostname);

/** This same page under a name that browsers accept, where the installation is on this machine. */
export function localhostAddress(): string | undefined {
  if (location.hostname !== '127.0.0.1') return undefined;
  const next = requestedNext();
  // A sign-in to an app goes on only on a host that has seen it begin.
  const address =
    next?.startsWith('/') && next.includes('/connect?') ? `${location.origin}${next}#begun` : location.href;
  return address.replace('127.0.0.1', 'localhost');
}

/** Features that older browsers lack. */
const newer = () =>
  PublicKeyCredential as unknown as {
    isConditionalMediationAvailable?: () => Promise<boolean>;
    signalUnknownCredential?: (which: { rpId: string; credentialId: string }) => Promise<void>;
  };

export async function canAutofill(): Promise<boolean> {
  return canUsePasskeys() && Boolean(await newer().isConditionalMediationAvailable?.());
}

/** Whether this device can hold a passkey itself, without a phone or a key beside it. */
export async function canHoldPasskey(): Promise<boolean> {
  return canUsePasskeys() && PublicKeyCredential.isUserVerifyingPlatformAuthenticatorAvailable();
}

/** Deletes the passkey from the device. Every shop on the shared host shares its list, so be sure that it is dead. */
export function forgetPasskey(rpId: string, credentialId: string) {
  if (!canUsePasskeys()) return;
  void newer()
    .signalUnknownCredential?.({ rpId, credentialId })
    .catch(() => undefined);
}

export async function createPasskey(
  options: Schemas['PasskeyCreationOptions'],
): Promise<Schemas['PasskeyRegistration']> {
  const publicKey = {
    ...options,
    challenge: decode(options.challenge),
    user: { ...options.user, id: decode(options.user.id) },
    excludeCredentials: options.excludeCredentials.map(({ type, id }) => ({ type, id: decode(id) })),
  };
  const credential = (await navigator.credentials.create({ publicKey })) as PublicKeyCredential;
  const { clientDataJSON, attestationObject } = credential.response as AuthenticatorAttestationResponse;
  return {
    response: { clientDataJSON: encode(clientDataJSON), attestationObject: encode(attestationObject) },
  };
}

export async function getPasskey(
  options: Schemas['PasskeyRequestOptions'],
  how: Pick<CredentialRequestOptions, 'mediation' | 'signal'>,
): Promise<Schemas['PasskeyAssertion']> {
  const publicKey = { ...options, challenge: decode(options.challenge) };
  const credential = (await navigator.credentials.get({ ...how, publicKey })) as PublicKeyCredential;
  const response = credential.response as AuthenticatorAssertionResponse;
  return {
    id: credential.id,
    response: {
      clientDataJSON: encode(response.clientDataJSON),
      authenticatorData: encode(response.authenticatorData),
      signature: encode(response.signature),
      userHandle: encode(response.userHandle ?? new ArrayBuffer(0)),
    },
  };
}

function decode(text: string) {
  return Uint8Array.from(atob(text.replaceAll('-', '+').replaceAll('_', '/')), (byte) => byte.charCodeAt(0));
}

function encode(bytes: ArrayBuffer): string {
  const base64 = btoa(String.fromCharCode(...new Uint8Array(bytes)));
  return base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}
