import { api } from '../../../../api/client.ts';
import { NumberField } from '../../../../console/form/fields.tsx';
import { Form } from '../../../../console/form/Form.tsx';
import { Panel } from '../../../../console/layout.tsx';
import { useText } from '../../../../i18n/text.ts';
import { useSettingsForm, useShop } from '../../shop.ts';
import { retentionText } from './text/index.ts';

export function DormancySettings() {
  const t = useText(retentionText);
  const form = useSettingsForm(useShop().settings.dormancy, (dormancy, revision) =>
    api.PUT('/api/v1/admin/dormancy', { body: { dormancy, revision } }),
  );
  return (
    <Panel title={t('dormancy')} detail={t('dormancyHelp')}>
      <Form form={form}>
        <NumberField
          {...form.field('months')}
          label={t('dormantMonths')}
          hint={t('dormantHint')}
          min={1}
          max={120}
        />
      </Form>
    </Panel>
  );
}
