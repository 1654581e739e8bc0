import { useText } from '../../i18n/text.ts';
import { Icon } from '../../ui/Icon.tsx';
import { PageLink } from '../../ui/PageLink.tsx';
import { accountText } from './text/index.ts';

/** A success, announced when it appears. */
export function Done({ children }: { children: string }) {
  return (
    <p class="done" role="status">
      <Icon name="check" />
      {children}
    </p>
  );
}

export function Cancel() {
  const t = useText(accountText);
  return (
    <div class="step-actions">
      <PageLink to="/account">{t('cancel')}</PageLink>
    </div>
  );
}
