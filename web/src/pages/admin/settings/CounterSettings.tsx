import { api } from '../../../api/client.ts';
import { CheckField } from '../../../console/form/choices.tsx';
import { NumberField, TextField } from '../../../console/form/fields.tsx';
import { Form } from '../../../console/form/Form.tsx';
import { Panel } from '../../../console/layout.tsx';
import { useText } from '../../../i18n/text.ts';
import { useSettingsForm, useShop } from '../shop.ts';
import { settingsText } from './text/index.ts';

const LIMITS = [
  ['stamps_per_card_per_day', 3, 1000],
  ['stamps_per_staff_per_hour', 60, 100_000],
  ['redemptions_per_staff_per_hour', 20, 100_000],
  ['shift_hours', 1, 24],
] as const;
const SWITCHES = ['bank_rewards', 'staff_undo', 'look_up'] as const;
const USUAL_EXPIRY_MONTHS = 12;

export function CounterSettings() {
  const t = useText(settingsText);
  const { counter, shortest_cooldown_minutes: shortest } = useShop().settings;
  const saved = {
    ...counter,
    // The field shows the wait that applies, which is never below the installation's.
    cooldown_minutes: Math.max(counter.cooldown_minutes, shortest),
    cards_expire: counter.card_expiry_months !== null,
    card_expiry_months: counter.card_expiry_months ?? USUAL_EXPIRY_MONTHS,
  };
  const form = useSettingsForm(saved, ({ cards_expire, ...values }, revision) => {
    const rules = { ...values, card_expiry_months: cards_expire ? values.card_expiry_months : null };
    return api.PUT('/api/v1/admin/counter-rules', { body: { counter: rules, revision } });
  });
  return (
    <Panel title={t('counter')} detail={t('counterHelp')}>
      <Form form={form}>
        <div class="grid wide">
          <NumberField
            {...form.field('cooldown_minutes')}
            label={t('cooldown_minutes')}
            min={shortest}
            max={7 * 24 * 60}
          />
          {LIMITS.map(([name, min, max]) => (
            <NumberField key={name} {...form.field(name)} label={t(name)} {...{ min, max }} />
          ))}
        </div>
        <h3 class="form-part">{t('counterOptions')}</h3>
        <div class="grid wide">
          <NumberField
            {...form.field('stamps_per_visit')}
            label={t('stamps_per_visit')}
            hint={t('stamps_per_visit_hint')}
            min={1}
            max={10}
          />
          <TextField
            {...form.field('birthday_reward')}
            label={t('birthday_reward')}
            hint={t('birthday_reward_hint')}
            maxLength={80}
          />
        </div>
        {SWITCHES.map((name) => (
          <CheckField key={name} {...form.field(name)} label={t(name)} hint={t(`${name}_hint`)} />
        ))}
        <CheckField {...form.field('cards_expire')} label={t('cards_expire')} hint={t('cards_expire_hint')} />
        {form.values.cards_expire && (
          <div class="dependent">
            <NumberField
              {...form.field('card_expiry_months')}
              label={t('card_expiry_months')}
              min={1}
              max={120}
            />
          </div>
        )}
      </Form>
    </Panel>
  );
}
