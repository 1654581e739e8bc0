import { formatNumber } from '../../../console/format.ts';
import { Panel } from '../../../console/layout.tsx';
import { useText } from '../../../i18n/text.ts';
import { useShop } from '../shop.ts';
import { KINDS, offers } from './budgets.ts';
import { AddChannel, AskForMore, FollowCeiling } from './remedies.tsx';
import { limitsText } from './text/index.ts';

/** What the plan allows, and the settings by which this shop sends less than a new one would. */
export function LimitsPanel() {
  const t = useText(limitsText);
  const { sign_in, ceilings, follow_ceilings } = useShop().settings;
  const { phone_messages, emails } = ceilings.budgets;
  return (
    <Panel title={t('plan')}>
      <p>{t('planAllows', { texts: formatNumber(phone_messages), emails: formatNumber(emails) })}</p>
      <EmailAdvice />
      {KINDS.filter((kind) => !follow_ceilings[kind]).map((kind) => (
        <div key={kind} class="notice plain">
          <p>{t(`fixed_${kind}`, { budget: formatNumber(sign_in.budgets[kind]) })}</p>
          <FollowCeiling kind={kind} />
        </div>
      ))}
      <div class="actions">
        <AskForMore />
      </div>
    </Panel>
  );
}

/** For a shop whose customers cannot sign in by email: why not, and the remedy if the owner has one. */
export function EmailAdvice() {
  const t = useText(limitsText);
  const { settings } = useShop();
  if (offers(settings, 'email')) return null;
  return (
    <div class="notice warning">
      <p>{t(settings.available_channels.includes('email') ? 'phoneOnly' : 'noEmailProvider')}</p>
      <AddChannel channel="email" />
    </div>
  );
}
