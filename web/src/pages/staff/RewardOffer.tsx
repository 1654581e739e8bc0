import type { Reward } from '../../api/types.ts';
import { formatLastDay } from '../../brand/deadline.ts';
import { groupRewards } from '../../brand/rewards.ts';
import { useText } from '../../i18n/text.ts';
import type { Offer } from './outcome.ts';
import { staffText } from './text/index.ts';

interface Props {
  offer: Offer;
  /** Those that the stamp just given has earned. */
  earned: Reward[];
  timeZone: string;
  disabled: boolean;
  onRedeem: (token: string, rewardId?: string) => void;
}

export function RewardOffer({
  offer: { fullCard, held, token },
  earned,
  timeZone,
  disabled,
  onRedeem,
}: Props) {
  const t = useText(staffText);
  const redeem = (title: string | undefined, rewardId?: string) =>
    token && (
      <button
        class="button"
        aria-label={title && `${t('redeem')}: ${title}`}
        disabled={disabled}
        onClick={() => onRedeem(token, rewardId)}
      >
        {t('redeem')}
      </button>
    );

  return (
    <>
      {held.length === 0 ? (
        <>
          <p class="outcome-reason">{fullCard}</p>
          {redeem(undefined)}
        </>
      ) : (
        <ul class="offer">
          {fullCard && (
            <li>
              <p>
                <bdi>{fullCard}</bdi>
                <small>{t('cardFull')}</small>
              </p>
              {redeem(fullCard)}
            </li>
          )}
          {groupRewards(held).map(({ reward_id, title, expires_at, count }) => (
            <li key={reward_id}>
              <p>
                <span>
                  <bdi>{title}</bdi>
                  {count > 1 && ` ×${count}`}
                </span>
                {expires_at ? (
                  <small>{t('until', { date: formatLastDay(expires_at, timeZone) })}</small>
                ) : (
                  earned.some((reward) => reward.title === title) && <small>{t('justEarned')}</small>
                )}
              </p>
              {redeem(title, reward_id)}
            </li>
          ))}
        </ul>
      )}
      {!token && <p class="outcome-note">{t('needsAdmin')}</p>}
    </>
  );
}
