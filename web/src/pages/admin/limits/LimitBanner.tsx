import { formatNumber } from '../../../console/format.ts';
import { useText } from '../../../i18n/text.ts';
import { useShop } from '../shop.ts';
import { KINDS, offers, resetTime } from './budgets.ts';
import { AddChannel, AskForMore, FollowCeiling } from './remedies.tsx';
import { limitsText } from './text/index.ts';
import './limits.css';

/** Above every page while today's messages are running out, with what can be done about it. */
export function LimitBanner() {
  const t = useText(limitsText);
  const { settings, messagesToday, timeZone, isOwner } = useShop();
  const today = messagesToday.data;
  const short = KINDS.filter((kind) => today && today[kind].level !== 'ok');
  if (!today || short.length === 0) return null;

  const sentences = short.map((kind) => {
    const { sent, limit, level } = today[kind];
    const numbers = { sent: formatNumber(sent), limit: formatNumber(limit) };
    return t(level === 'low' ? `low_${kind}` : `spent_${kind}`, numbers);
  });
  const isSpent = short.some((kind) => today[kind].level === 'spent');
  const emailServes = offers(settings, 'email') && today.emails.sent < today.emails.limit;
  const heldBack = short.filter((kind) => settings.sign_in.budgets[kind] < settings.ceilings.budgets[kind]);
  return (
    <section
      class={`notice limit-banner ${isSpent && !emailServes ? 'bad' : 'warning'}`}
      aria-label={t('title')}
    >
      <p>
        <strong>{sentences.join(' ')}</strong>{' '}
        {isSpent && t(emailServes ? 'emailUntil' : 'refusedUntil', { time: resetTime(today, timeZone) })}{' '}
        {!isOwner && t('tellOwner')}
      </p>
      {isOwner && (
        <>
          <AddChannel channel="email" />
          {heldBack.map((kind) => (
            <FollowCeiling key={kind} kind={kind} />
          ))}
          {heldBack.length < short.length && <AskForMore />}
        </>
      )}
    </section>
  );
}
