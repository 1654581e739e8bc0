// The ways to be stamped without a signal or a phone. They are counter rules, and the guide offers them too.

import { api } from '../../../api/client.ts';
import { CheckField } from '../../../console/form/choices.tsx';
import { NumberField } from '../../../console/form/fields.tsx';
import { Form } from '../../../console/form/Form.tsx';
import { Panel } from '../../../console/layout.tsx';
import { useText } from '../../../i18n/text.ts';
import { PageLink } from '../../../ui/PageLink.tsx';
import { PassSettings } from '../passes/PassSettings.tsx';
import { printedText } from '../printed/text/index.ts';
import { useSettingsForm, useShop } from '../shop.ts';

const USUAL_DAYS = 7;

export function OfflineSettings() {
  const t = useText(printedText);
  const { counter } = useShop().settings;
  const saved = {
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
  const choice = (name: Exclude<keyof typeof saved, 'offline_code_days'>) => (
    <CheckField {...form.field(name)} label={t(name)} hint={t(`${name}_hint`)} />
  );
  return (
    <>
      <PassSettings />
      <Panel title={t('ways')} detail={t('waysHelp')}>
        <Form
          form={form}
          action={t('saveWays')}
          aside={counter.printed_cards && <PageLink to="/admin/printed">{t('goPrint')}</PageLink>}
        >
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
    </>
  );
}
