import { api } from '../../../../api/client.ts';
import { CardsField } from '../../../../console/form/choices.tsx';
import { NumberField } from '../../../../console/form/fields.tsx';
import { Form } from '../../../../console/form/Form.tsx';
import { Panel } from '../../../../console/layout.tsx';
import { useText } from '../../../../i18n/text.ts';
import { useSettingsForm, useShop } from '../../shop.ts';
import { retentionText } from './text/index.ts';

const FEWEST_MONTHS = 6;

export function RetentionSettings() {
  const t = useText(retentionText);
  const saved = useShop().settings.retention;
  const form = useSettingsForm(saved, (retention, revision) =>
    api.PUT('/api/v1/admin/retention', { body: { retention, revision } }),
  );
  const { months } = form.values;
  const isShorter = months >= FEWEST_MONTHS && months < saved.months;
  return (
    <Panel title={t('title')} detail={t('help')}>
      <Form form={form} danger={isShorter}>
        <NumberField
          {...form.field('months')}
          label={t('months')}
          hint={t('monthsHint')}
          min={FEWEST_MONTHS}
          max={120}
        />
        <CardsField
          {...form.field('action')}
          label={t('action')}
          options={{ ANONYMISE: t('anonymise'), DELETE: t('delete') }}
          details={{ ANONYMISE: t('anonymiseHelp'), DELETE: t('deleteHelp') }}
        />
        {isShorter && (
          <p class="notice warning" role="alert">
            {t('shorter', { months })}
          </p>
        )}
      </Form>
    </Panel>
  );
}
