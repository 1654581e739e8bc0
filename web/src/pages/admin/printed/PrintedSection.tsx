import { useState } from 'preact/hooks';
import { api, reply } from '../../../api/client.ts';
import type { Schemas } from '../../../api/types.ts';
import { SelectField } from '../../../console/form/choices.tsx';
import { NumberField } from '../../../console/form/fields.tsx';
import { Form } from '../../../console/form/Form.tsx';
import { useForm } from '../../../console/form/state.ts';
import { Heading } from '../../../console/layout.tsx';
import { LANGUAGES } from '../../../i18n/language.ts';
import { translator, useText } from '../../../i18n/text.ts';
import { type ShopSection, useShop } from '../shop.ts';
import { CARDS_ON_A_SHEET, Sheets } from './Sheets.tsx';
import { printedText } from './text/index.ts';

export const printed: ShopSection = {
  path: 'printed',
  label: () => translator(printedText)('title'),
  icon: 'M3 6h18v12H3zM6.5 10h5M6.5 14h3M15 10h3v4h-3z',
  shown: ({ settings, mayGrantAccess }) => Boolean(settings.counter.printed_cards) && mayGrantAccess,
  Page: PrintedPage,
};

function PrintedPage() {
  const t = useText(printedText);
  const { settings } = useShop();
  const [language, setLanguage] = useState(settings.business.language);
  const [cards, setCards] = useState<Schemas['BlankCard'][]>();
  const form = useForm({
    saved: { sheets: 1 },
    submit: async ({ sheets }) => {
      const body = { count: sheets * CARDS_ON_A_SHEET };
      setCards((await reply(api.POST('/api/v1/admin/printed-cards', { body }))).cards);
    },
  });
  return (
    <>
      <Heading title={t('title')} detail={t('help')} />
      <div class="panel">
        <Form form={form} action={t('make')} onDone={() => undefined}>
          <div class="grid">
            <NumberField {...form.field('sheets')} label={t('sheets')} min={1} max={9} />
            <SelectField label={t('language')} value={language} onValue={setLanguage} options={LANGUAGES} />
          </div>
        </Form>
      </div>
      {cards && (
        <>
          <div class="panel" data-unfinished>
            <p>{t('printOnce')}</p>
            <div class="actions">
              <button class="button" onClick={() => print()}>
                {t('print')}
              </button>
            </div>
          </div>
          <Sheets cards={cards} language={language} />
        </>
      )}
    </>
  );
}
