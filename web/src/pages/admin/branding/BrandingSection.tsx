import { api } from '../../../api/client.ts';
import type { Branding } from '../../../api/types.ts';
import { CardsField } from '../../../console/form/choices.tsx';
import { ColorField, isColor, TextField } from '../../../console/form/fields.tsx';
import { Form, type FormProps } from '../../../console/form/Form.tsx';
import { Heading } from '../../../console/layout.tsx';
import { translator, useText } from '../../../i18n/text.ts';
import { type ShopSection, useSettingsForm, useShop } from '../shop.ts';
import { IMAGES, ImageField } from './ImageField.tsx';
import { Palettes } from './Palettes.tsx';
import { WithPreview } from './Preview.tsx';
import { brandText } from './text/index.ts';

const COLORS = [
  'primary_color',
  'secondary_color',
  'accent_color',
  'background_color',
  'card_text_color',
] as const;

export const branding: ShopSection = {
  path: 'branding',
  label: () => translator(brandText)('branding'),
  icon: 'M12 3c4 5 6.5 8 6.5 11.5a6.5 6.5 0 01-13 0C5.5 11 8 8 12 3',
  Page: () => (
    <>
      <Heading title={useText(brandText)('branding')} />
      <BrandingForm />
    </>
  ),
};

/** `brief` folds away all but the logo and the palettes. */
export function BrandingForm({ brief, ...rest }: Omit<FormProps, 'form'> & { brief?: boolean }) {
  const t = useText(brandText);
  const { branding: saved, program } = useShop().settings;
  const form = useSettingsForm(saved, (values, revision) =>
    api.PUT('/api/v1/admin/branding', { body: { branding: values, revision } }),
  );
  const image = (name: keyof typeof IMAGES) => (
    <ImageField {...form.field(name)} name={name} onUploaded={() => form.discard([name])} />
  );

  const finer = (
    <div class="form">
      <div class="colors">
        {COLORS.map((name) => (
          <ColorField key={name} {...form.field(name)} label={t(name)} />
        ))}
      </div>
      <CardsField
        {...form.field('card_style')}
        label={t('card_style')}
        options={{ GRADIENT: t('GRADIENT'), SOLID: t('SOLID'), OUTLINE: t('OUTLINE') }}
      />
      <TextField {...form.field('card_title')} label={t('card_title')} maxLength={60} />
      <TextField {...form.field('welcome_text')} label={t('welcome_text')} maxLength={200} />
      {image('wordmark_url')}
      {image('card_bg_url')}
    </div>
  );

  return (
    <WithPreview branding={showable(form.values, saved)} program={program}>
      <Form form={form} {...rest}>
        {image('logo_url')}
        <Palettes current={form.values} onChoose={form.change} />
        {brief ? (
          <details class="fold">
            <summary>{t('moreOptions')}</summary>
            {finer}
          </details>
        ) : (
          finer
        )}
      </Form>
    </WithPreview>
  );
}

/** A half-typed colour keeps the saved one, and a half-typed address is not fetched. */
function showable(typed: Branding, saved: Branding): Branding {
  const shown = { ...typed, card_title: typed.card_title?.trim() || null };
  for (const name of COLORS) if (!isColor(typed[name])) shown[name] = saved[name];
  for (const name of Object.keys(IMAGES) as (keyof typeof IMAGES)[]) {
    if (typed[name] !== saved[name]) shown[name] = null;
  }
  return shown;
}
