import type { Reward } from '../../../api/types.ts';
import { formatLastDay } from '../../../brand/deadline.ts';
import { groupRewards } from '../../../brand/rewards.ts';
import { useText } from '../../../i18n/text.ts';
import { Icon } from '../../../ui/Icon.tsx';
import { extrasText } from './text/index.ts';
import './extras.css';

export function HeldRewards({ rewards, timeZone }: { rewards: Reward[]; timeZone: string }) {
  const t = useText(extrasText);
  if (rewards.length === 0) return null;
  return (
    <section class="panel" aria-labelledby="held-rewards">
      <h2 id="held-rewards">{t('rewards')}</h2>
      <ul class="held-rewards">
        {groupRewards(rewards).map(({ reward_id, title, expires_at, count }) => (
          <li key={reward_id}>
            <span class="badge">
              <Icon name="gift" />
            </span>
            <p>
              <strong>
                <bdi>{title}</bdi>
                {count > 1 && ` ×${count}`}
              </strong>
              {expires_at && (
                <span class="muted small">
                  {t('birthdayUntil', { date: formatLastDay(expires_at, timeZone) })}
                </span>
              )}
            </p>
          </li>
        ))}
      </ul>
      <p class="muted small">{t('howToCollect')}</p>
    </section>
  );
}
