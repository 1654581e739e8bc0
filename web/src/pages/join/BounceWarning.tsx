import { useEffect, useState } from 'preact/hooks';
import { api, reply, vendorPath } from '../../api/client.ts';
import { useText } from '../../i18n/text.ts';
import type { SentCode } from './sent-code.ts';
import { joinText } from './text/index.ts';

/** Seconds after sending. Most bounces come back within the first few. */
const ASKED_AT = [1, 4, 8, 15, 30, 60, 120];
const LONG_WAIT = 30;

/** Says so if the code's email bounces. Where the server must not tell, it says what to try after a long wait. */
export function BounceWarning({ sent, ifRegistered }: { sent: SentCode; ifRegistered?: boolean }) {
  const t = useText(joinText);
  const [bounced, setBounced] = useState(false);
  const [waitedLong, setWaitedLong] = useState(false);
  const { id, resendAt } = sent;

  useEffect(() => {
    function ask(seconds: number) {
      if (seconds >= LONG_WAIT) setWaitedLong(true);
      const request = { ...vendorPath, body: { otp_id: id } };
      reply(api.POST('/api/v1/vendors/{slug}/members/otp/delivery', request)).then(
        (delivery) => setBounced(delivery.bounced),
        () => undefined,
      );
    }
    const timers = ASKED_AT.map((seconds) => setTimeout(() => ask(seconds), seconds * 1000));
    return () => timers.forEach(clearTimeout);
  }, [id, resendAt]);

  if (!bounced && !(ifRegistered && waitedLong)) return null;
  return (
    <p class="notice" role={bounced ? 'alert' : 'status'}>
      {t(bounced ? 'emailBounced' : 'noEmailYet')}
    </p>
  );
}
