import type { Schemas } from '../../../../api/types.ts';
import { formatDateTime } from '../../../../i18n/format.ts';
import { useText } from '../../../../i18n/text.ts';
import { useShop } from '../../shop.ts';
import { domainText } from './text/index.ts';
import './domain.css';

type Connection = Schemas['DomainConnection'];

const STAGES = ['prove', 'point', 'secure'] as const;

const STAGES_DONE: Record<Connection['step'], number> = {
  AWAITING_PROOF: 0,
  AWAITING_DNS: 1,
  USED_ELSEWHERE: 1,
  AWAITING_CERTIFICATE: 2,
  NEEDS_OPERATOR: 2,
  CONNECTED: 3,
};

/** The three stages of connecting a domain, and what the present one waits for. */
export function DomainProgress({ domain, connection }: { domain: string; connection: Connection }) {
  const t = useText(domainText);
  const { timeZone } = useShop();
  const { step, checking, checked_at } = connection;
  const done = STAGES_DONE[step];
  return (
    <div class="domain-progress">
      <ol>
        {STAGES.map((stage, index) => (
          <li key={stage} class={index < done ? 'done' : ''} aria-current={index === done && 'step'}>
            {t(stage)}
            {index < done && <span class="unseen"> ({t('done')})</span>}
          </li>
        ))}
      </ol>
      <p class="notice plain" role="status">
        {t(step, { domain })}
      </p>
      {checked_at && (
        <p class="muted small">
          {t('checkedAt', { time: formatDateTime(checked_at, timeZone) })}{' '}
          {t(checking ? 'checking' : 'notChecking')}
        </p>
      )}
    </div>
  );
}
