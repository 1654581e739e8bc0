import { detailOf } from '../../api/client.ts';
import { useText } from '../../i18n/text.ts';
import { Icon, type IconName } from '../../ui/Icon.tsx';
import { Spinner } from '../../ui/Message.tsx';
import type { Counter } from './counter.ts';
import { type Action, isFull, type Outcome } from './outcome.ts';
import { describeRefusal } from './refusals.ts';
import { RewardOffer } from './RewardOffer.tsx';
import { staffText } from './text/index.ts';
import './outcome.css';

const NOT_DONE = {
  stamp: 'notStamped',
  read: 'notRead',
  redeem: 'notRedeemed',
  undo: 'notUndone',
} as const satisfies Record<Action, string>;

interface Props {
  counter: Counter;
  disabled: boolean;
  timeZone: string;
}

/** The live region is always there, since screen readers announce only changes to one that exists. */
export function OutcomePanel(props: Props) {
  const { outcome } = props.counter;
  return (
    <div role="status" aria-label={useText(staffText)('result')}>
      {outcome && outcome.kind !== 'blank' && (
        <div key={outcome.kind} class={`outcome ${outcome.kind}`} data-unfinished>
          <Details outcome={outcome} />
          <Choices outcome={outcome} {...props} />
        </div>
      )}
    </div>
  );
}

function Details({ outcome }: { outcome: Outcome }) {
  const t = useText(staffText);
  const { card, name, offer } = outcome;
  const who = name !== undefined && <bdi class="outcome-name">{name ?? t('member')}</bdi>;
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
        </>
      );
    case 'stamped':
      return (
        <>
          <Verdict icon="check" text={t('stamped', { count: outcome.added })} />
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
          {outcome.added > 1 && <p class="outcome-note">{t('stamped', { count: outcome.added })}</p>}
        </>
      );
    case 'read':
      return (
        <>
          <Verdict icon="person" text={t(outcome.found ? 'memberFound' : 'noStampGiven')} />
          {who}
          {count}
          {!card && <p class="outcome-reason">{t('noCard')}</p>}
          {card && !offer && !outcome.found && <p class="outcome-reason">{t('noRewards')}</p>}
        </>
      );
    case 'redeemed':
      return (
        <>
          <Verdict icon="gift" text={t('redeemed')} />
          {who}
          <p class="outcome-reason">{outcome.title}</p>
          {outcome.stillHeld > 0 && (
            <p class="outcome-note">{t('stillHeld', { count: outcome.stillHeld })}</p>
          )}
        </>
      );
    case 'undone':
      return (
        <>
          <Verdict icon="erase" text={t('undone')} />
          {who}
          {count}
          <p class="outcome-reason">
            {'reward' in outcome.action
              ? t('givenBack', { reward: outcome.action.reward })
              : t('stampsTakenOff', { count: outcome.action.stamps })}
          </p>
        </>
      );
    case 'refused':
      return (
        <>
          <Verdict icon="alert" text={t(NOT_DONE[outcome.action])} />
          {who}
          {count}
          <p class="outcome-reason">
            {outcome.byOfflineCode && detailOf(outcome.error).code === 'TOKEN_EXPIRED'
              ? t('offlineCodeExpired')
              : describeRefusal(outcome.action, outcome.error, Boolean(outcome.found))}
          </p>
        </>
      );
    case 'queued':
      return (
        <>
          <Verdict icon="offline" text={t('queued')} />
          <p class="outcome-reason">{t('queuedHelp')}</p>
        </>
      );
    case 'blank':
      return null;
    case 'notKept':
    case 'notACard':
      return (
        <>
          <Verdict icon="alert" text={t('notStamped')} />
          <p class="outcome-reason">{t(outcome.kind === 'notKept' ? 'notKept' : 'notOurCard')}</p>
        </>
      );
  }
}

/** What staff can do next. None of it has to be answered before the next scan. */
function Choices({ outcome, counter, disabled, timeZone }: Props & { outcome: Outcome }) {
  const t = useText(staffText);
  const { kind, offer, card } = outcome;
  const found = kind === 'read' ? outcome.found : undefined;
  const stampToken = card && !isFull(card) && found?.look_up_token;
  return (
    <>
      {stampToken && (
        <button class="button" disabled={disabled} onClick={() => counter.stampFound(found, stampToken)}>
          {t('addStamps', { count: Math.max(counter.stamps, 1) })}
        </button>
      )}
      {offer && (
        <RewardOffer
          offer={offer}
          earned={'earned' in outcome ? outcome.earned : []}
          timeZone={timeZone}
          disabled={disabled}
          onRedeem={counter.redeem}
        />
      )}
      {(kind === 'retrying' || offer || found) && (
        <button class="link" onClick={counter.clear}>
          {t(kind === 'retrying' ? 'stopTrying' : offer?.token && !found ? 'notNow' : 'close')}
        </button>
      )}
    </>
  );
}

function Verdict({ icon, text }: { icon: IconName; text: string }) {
  return (
    <>
      <span class="badge">
        <Icon name={icon} />
      </span>
      <h2>{text}</h2>
    </>
  );
}
