import type { Schemas } from '../../api/types.ts';
import { ActionButton } from '../../console/ActionButton.tsx';
import { locale } from '../../i18n/language.ts';
import { useText } from '../../i18n/text.ts';
import { adminText } from './text/index.ts';

type Props = Schemas['Impersonation'] & { stop: () => Promise<void> };

export function ImpersonationBanner({ admin_name, reason, expires_at, stop }: Props) {
  const t = useText(adminText);
  const time = new Date(expires_at).toLocaleTimeString(locale(), { timeStyle: 'short' });
  return (
    <section class="notice warning banner" aria-label={t('impersonation')}>
      <p>
        <strong>{t('impersonating', { name: admin_name, time })}</strong> <bdi>{reason}</bdi>
      </p>
      <ActionButton class="button danger" label={t('stop')} act={stop} />
    </section>
  );
}
