import { useEffect, useState } from 'preact/hooks';
import { api, reply } from '../../api/client.ts';
import { useText } from '../../i18n/text.ts';
import type { Channel } from './sent-code.ts';
import { joinText } from './text/index.ts';

/** Says so while the installation reports that this channel is failing. */
export function DelayWarning({ channel }: { channel: Channel | undefined }) {
  const t = useText(joinText);
  const [statuses, setStatuses] = useState<Record<string, string>>({});
  useEffect(() => {
    reply(api.GET('/api/v1/health')).then(
      ({ channels }) => setStatuses(channels),
      () => undefined,
    );
  }, []);

  if (!channel || statuses[channel] !== 'failing') return null;
  return (
    <p class="notice" role="status">
      {t(`late_${channel}`)}
    </p>
  );
}
