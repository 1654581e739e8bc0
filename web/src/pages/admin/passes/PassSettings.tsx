// The switch for wallet passes. It is a counter rule, and the guide offers it too.

import { api } from '../../../api/client.ts';
import { CheckField } from '../../../console/form/choices.tsx';
import { Form } from '../../../console/form/Form.tsx';
import { Panel } from '../../../console/layout.tsx';
import { useText } from '../../../i18n/text.ts';
import { WALLET_NAMES } from '../../passes/passes.ts';
import { useSettingsForm, useShop } from '../shop.ts';
import { adminPassesText } from './text/index.ts';

export function PassSettings() {
  const t = useText(adminPassesText);
  const { counter, available_passes } = useShop().settings;
  const saved = {
    wallet_passes: counter.wallet_passes ?? false,
    any_staff_redeem_apple: counter.any_staff_redeem_apple ?? false,
  };
  const form = useSettingsForm(saved, (values, revision) =>
    api.PUT('/api/v1/admin/counter-rules', { body: { counter: { ...counter, ...values }, revision } }),
  );
  if (available_passes.length === 0) return null;
  return (
    <Panel title={available_passes.map((kind) => WALLET_NAMES[kind]).join(', ')} detail={t('help')}>
      <Form form={form} action={t('save')}>
        <CheckField {...form.field('wallet_passes')} label={t('offer')} hint={t('offerHint')} />
        {form.values.wallet_passes && available_passes.includes('APPLE') && (
          <CheckField
            {...form.field('any_staff_redeem_apple')}
            label={t('anyStaff')}
            hint={t('anyStaffHint')}
          />
        )}
      </Form>
    </Panel>
  );
}
