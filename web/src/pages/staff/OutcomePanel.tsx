import { useText } from '../../i18n/text.ts';
import { Icon } from '../../ui/Icon.tsx';
import { Spinner } from '../../ui/Message.tsx';
import type { Outcome } from './counter.ts';
import { describeRefusal } from './refusals.ts';
import { staffText } from './text/index.ts';
import './outcome.css';

interface Props {
  outcome: Outcome | undefined;
  disabled: boolean;
  onRedeem: (token: string) => void;
  onClose: () => void;
}

/** The live region is always there, since screen readers announce only changes to one that exists. */
export function OutcomePanel({ outcome, ...actions }: Props) {
  return (
    <div role="status" aria-label={useText(staffText)('result')}>
      {outcome && (
        <div key={outcome.kind} class={`outcome ${outcome.kind}`} data-unfinished>
          <Details outcome={outcome} {...actions} />
        </div>
      )}
    </div>
  );
}

function Details({ outcome, disabled, onRedeem, onClose }: Props & { outcome: Outcome }) {
  const t = useText(staffText);
  const card = 'card' in outcome ? outcome.card : undefined;
  const who = card && 'name' in outcome && <bdi class="outcome-name">{outcome.name ?? t('member')}</bdi>;
  const count = card && (
    <p class="outcome-count">
      {card.stamps_count}
      <small>/{card.stamps_required}</small>
    </p>
  );

  switch (outcome.kind) {
    case 'sending':
      return <Spinner />;
    case 'retrying':
      return (
        <>
          <Spinner />
          <p class="outcome-reason">{t('retrying')}</p>
          <button class="link" onClick={onClose}>
            {t('stopTrying')}
          </button>
        </>
      );
    case 'stamped':
      return (
        <>
          <Verdict icon="check" text={t('stamped')} />
          {who}
          {count}
        </>
      );
    case 'full':
      return (
        <>
          <Verdict icon="gift" text={t('cardFull')} />
          {who}
          {count}
          <p class="outcome-reason">{card?.reward_title}</p>
          <button class="button" disabled={disabled} onClick={() => onRedeem(outcome.redeemToken)}>
            {t('redeem')}
          </button>
          <button class="link" onClick={onClose}>
            {t('notNow')}
          </button>
        </>
      );
    case 'redeemed':
      return (
        <>
          <Verdict icon="gift" text={t('redeemed')} />
          {who}
          <p class="outcome-reason">{card?.reward_title}</p>
        </>
      );
    case 'refused':
      return (
        <>
          <Verdict icon="alert" text={t(outcome.action === 'stamp' ? 'notStamped' : 'notRedeemed')} />
          {who}
          {count}
          <p class="outcome-reason">{describeRefusal(outcome.action, outcome.error)}</p>
        </>
      );
    case 'notACard':
      return (
        <>
          <Verdict icon="alert" text={t('notStamped')} />
          <p class="outcome-reason">{t('notOurCard')}</p>
        </>
      );
  }
}

function Verdict({ icon, text }: { icon: 'check' | 'gift' | 'alert'; text: string }) {
  return (
    <>
      <span class="badge">
        <Icon name={icon} />
      </span>
      <h2>{text}</h2>
    </>
  );
}
