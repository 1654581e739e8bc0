import { api } from '../../../api/client.ts';
import { SelectField } from '../../../console/form/choices.tsx';
import { TextField } from '../../../console/form/fields.tsx';
import { Form } from '../../../console/form/Form.tsx';
import { CountryField, TimeZoneField } from '../../../console/form/places.tsx';
import { Panel } from '../../../console/layout.tsx';
import { LANGUAGES } from '../../../i18n/language.ts';
import { useText } from '../../../i18n/text.ts';
import { useSettingsForm, useShop } from '../shop.ts';
import { settingsText } from './text/index.ts';

export function BusinessSettings() {
  const t = useText(settingsText);
  const { settings, isOwner } = useShop();
  const form = useSettingsForm(settings.business, (business, revision) =>
    api.PUT('/api/v1/admin/business', { body: { business, revision } }),
  );
  return (
    <Panel title={t('business')}>
      <Form form={form}>
        <div class="grid wide">
          <TextField {...form.field('trading_name')} label={t('tradingName')} required maxLength={60} />
          <TextField {...form.field('legal_name')} label={t('legalName')} required maxLength={100} />
          <CountryField {...form.field('country')} disabled={!isOwner} />
          <TimeZoneField {...form.field('time_zone')} />
          <SelectField
            {...form.field('language')}
            label={t('language')}
            hint={t('languageHint')}
            options={LANGUAGES}
          />
        </div>
      </Form>
    </Panel>
  );
}
