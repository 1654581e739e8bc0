// The ways to be stamped without a signal or a phone. They are counter rules, and the guide offers them too.

import { api } from '../../../api/client.ts';
import { CheckField } from '../../../console/form/choices.tsx';
import { NumberField } from '../../../console/form/fields.tsx';
import { Form } from '../../../console/form/Form.tsx';
import { Panel } from '../../../console/layout.tsx';
import { useText } from '../../../i18n/text.ts';
import { PageLink } from '../../../ui/PageLink.tsx';
import { WALLET_NAMES } from '../../passes/passes.ts';
import { adminPassesText } from '../passes/text/index.ts';
import { printedText } from '../printed/text/index.ts';
import { useSettingsForm, useShop } from '../shop.ts';

const USUAL_DAYS = 7;

export function OfflineSettings() {
  const t = useText(printedText);
  const wallet = useText(adminPassesText);
  const { counter, available_passes } = useShop().settings;
  const saved = {
    wallet_passes: Boolean(counter.wallet_passes),
    any_staff_redeem_apple: Boolean(counter.any_staff_redeem_apple),
    offline_codes: Boolean(counter.offline_code_days),
    offline_code_days: counter.offline_code_days ?? USUAL_DAYS,
    offline_scans: Boolean(counter.offline_scans),
    printed_cards: Boolean(counter.printed_cards),
    any_staff_redeem_printed: Boolean(counter.any_staff_redeem_printed),
  };
  const form = useSettingsForm(saved, ({ offline_codes, ...values }, revision) => {
    const rules = {
      ...counter,
      ...values,
      offline_code_days: offline_codes ? values.offline_code_days : null,
    };
    return api.PUT('/api/v1/admin/counter-rules', { body: { counter: rules, revision } });
  });
  const choice = (name: 'offline_codes' | 'offline_scans' | 'printed_cards' | 'any_staff_redeem_printed') => (
    <CheckField {...form.field(name)} label={t(name)} hint={t(`${name}_hint`)} />
  );
  return (
    <Panel title={t('ways')} detail={t('waysHelp')}>
      <Form
        form={form}
        action={t('saveWays')}
        aside={counter.printed_cards && <PageLink to="/admin/printed">{t('goPrint')}</PageLink>}
      >
        {available_passes.length > 0 && (
          <CheckField
            {...form.field('wallet_passes')}
            label={wallet('offer')}
            hint={`${available_passes.map((kind) => WALLET_NAMES[kind]).join(', ')}. ${wallet('offerHint')}`}
          />
        )}
        {form.values.wallet_passes && available_passes.includes('APPLE') && (
          <CheckField
            {...form.field('any_staff_redeem_apple')}
            label={wallet('anyStaff')}
            hint={wallet('anyStaffHint')}
          />
        )}
        {choice('offline_codes')}
        {form.values.offline_codes && (
          <div class="dependent">
            <NumberField
              {...form.field('offline_code_days')}
              label={t('offline_code_days')}
              min={1}
              max={30}
            />
          </div>
        )}
        {choice('offline_scans')}
        {choice('printed_cards')}
        {form.values.printed_cards && choice('any_staff_redeem_printed')}
      </Form>
    </Panel>
  );
}
