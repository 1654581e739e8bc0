import { CheckField } from '../../../console/form/choices.tsx';
import { NumberField, TextField } from '../../../console/form/fields.tsx';
import type { FormState } from '../../../console/form/state.ts';
import { consoleText } from '../../../console/text/index.ts';
import { useText } from '../../../i18n/text.ts';
import { brandText } from '../branding/text/index.ts';
import type { TermsValues } from './terms.ts';

/** Welcome stamps and the part-way reward, on a card of `stamps`. */
export function ExtrasFields({ form, stamps }: { form: FormState<TermsValues>; stamps: number }) {
  const t = useText(brandText);
  const kit = useText(consoleText);
  return (
    <>
      <NumberField
        {...form.field('welcome_stamps')}
        label={t('welcomeStamps')}
        hint={t('welcomeStampsHint')}
        min={0}
        max={stamps - 1}
      />
      <CheckField {...form.field('has_milestone')} label={t('milestone')} hint={t('milestoneHint')} />
      {form.values.has_milestone && (
        <div class="grid">
          <TextField
            {...form.field('milestone_title')}
            label={t('milestoneTitle')}
            required
            pattern=".*\S.*"
            title={kit('required')}
            maxLength={80}
          />
          <NumberField
            {...form.field('milestone_stamps')}
            label={t('milestoneStamps')}
            min={1}
            max={stamps - 1}
          />
        </div>
      )}
    </>
  );
}
