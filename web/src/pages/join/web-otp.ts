import { useEffect } from 'preact/hooks';
import { useLatest } from '../../lib/latest.ts';

/** Takes the code from an arriving SMS, where the browser has WebOTP and the visitor agrees. */
export function useWebOtp(enabled: boolean, onCode: (code: string) => void) {
  const deliver = useLatest(onCode);
  useEffect(() => {
    if (!enabled || !('OTPCredential' in window)) return;
    const abort = new AbortController();
    const options = { otp: { transport: ['sms'] }, signal: abort.signal };
    navigator.credentials.get(options).then(
      (credential) => credential && 'code' in credential && deliver(String(credential.code)),
      // Declined or abandoned: the code can still be typed.
      () => undefined,
    );
    return () => abort.abort();
  }, [enabled, deliver]);
}
