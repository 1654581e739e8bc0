import { api } from '../../../api/client.ts';
import { NumberField } from '../../../console/form/fields.tsx';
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

export function CounterSettings() {
  const t = useText(settingsText);
  const { counter, shortest_cooldown_minutes: shortest } = useShop().settings;
  // The field shows the wait that applies, which is never below the installation's.
  const saved = { ...counter, cooldown_minutes: Math.max(counter.cooldown_minutes, shortest) };
  const form = useSettingsForm(saved, (values, revision) =>
    api.PUT('/api/v1/admin/counter-rules', { body: { counter: values, revision } }),
  );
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
      </Form>
    </Panel>
  );
}
