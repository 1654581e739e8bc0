import type { Schemas } from '../../../api/types.ts';
import { CheckField, SelectField } from '../../../console/form/choices.tsx';
import { TextArea, TextField } from '../../../console/form/fields.tsx';
import { writeNumber } from '../../../console/form/numbers.ts';
import type { FormState } from '../../../console/form/state.ts';
import { consoleText } from '../../../console/text/index.ts';
import { useText } from '../../../i18n/text.ts';
import { portalText } from '../../portal/text/index.ts';
import type { DocumentValues } from './document-values.ts';
import { RowsField } from './RowsField.tsx';
import { clientsText } from './text/index.ts';
import { fromMinorUnits, toMinorUnits, toNumber } from './typed.ts';

const DOCTYPES = ['quote', 'proposal', 'contract', 'invoice', 'receipt', 'report', 'letter'] as const;
const STATUSES = ['DRAFT', 'SENT', 'ACCEPTED', 'PAID', 'VOID'] as const;

interface Props {
  form: FormState<DocumentValues>;
  record?: Schemas['DocumentRecord'];
  methods: Schemas['PaymentMethod'][];
}

export function DocumentFields({ form, record, methods }: Props) {
  const t = useText(clientsText);
  const kit = useText(consoleText);
  const shown = useText(portalText);
  const named = (keys: readonly Parameters<typeof shown>[0][]) =>
    Object.fromEntries(keys.map((key) => [key, shown(key)]));
  const { currency, lines } = form.values;
  const unless = (isNumber: boolean, example: string) => (isNumber ? '' : t('numberLike', { example }));
  return (
    <>
      {!record && <SelectField {...form.field('doctype')} label={t('type')} options={named(DOCTYPES)} />}
      {record && record.status !== 'DRAFT' && (
        <SelectField
          {...form.field('status')}
          label={kit('status')}
          hint={t('statusHint')}
          options={named(STATUSES)}
        />
      )}
      <TextField {...form.field('title')} label={t('title')} required maxLength={120} />
      <TextArea
        {...form.field('body_markdown')}
        label={t('text')}
        hint={t('markdownHint')}
        rows={10}
        maxLength={20_000}
      />
      <RowsField
        form={form}
        name="lines"
        rowLabel={t('line')}
        addLabel={t('addLine')}
        blank={{ description: '', quantity: '1', price: '' }}
        most={100}
      >
        {(cell) => (
          <>
            <TextField {...cell('description')} label={shown('item')} required maxLength={200} />
            <TextField
              {...cell('quantity')}
              label={t('quantity')}
              required
              inputMode="decimal"
              objection={unless(toNumber(cell('quantity').value) >= 0, writeNumber(1.5))}
            />
            <TextField
              {...cell('price')}
              label={t('price')}
              required
              // Not the decimal keypad, which on an iPhone has no minus for a discount.
              objection={unless(
                isFinite(toMinorUnits(cell('price').value, currency)),
                fromMinorUnits(1250, currency),
              )}
            />
          </>
        )}
      </RowsField>
      {lines.length > 0 && (
        <TextField
          {...form.field('currency')}
          label={t('currency')}
          hint={t('currencyHint')}
          title={t('currencyHint')}
          required
          pattern="[A-Za-z]{3}"
          verbatim
        />
      )}
      <Methods form={form} methods={methods} />
      <TextArea
        {...form.field('internal_notes')}
        label={t('internalNotes')}
        hint={t('internalHint')}
        rows={2}
        maxLength={2000}
      />
      {record && (
        <details class="fold">
          <summary>{t('slug')}</summary>
          <TextField
            {...form.field('slug')}
            label={`/documents/${record.doc_year}/`}
            taken={t('slugTaken')}
            required
            verbatim
          />
        </details>
      )}
    </>
  );
}

function Methods({ form, methods }: Props) {
  const t = useText(clientsText);
  const all = methods.flatMap(({ method_id }) => method_id ?? []);
  const chosen = form.values.payment_method_ids ?? all;
  if (methods.length === 0) return null;
  return (
    <fieldset class="field">
      <legend>{t('paymentMethods')}</legend>
      {methods.map(({ method_id = '', label }) => (
        <CheckField
          key={method_id}
          label={label}
          value={chosen.includes(method_id)}
          onValue={(on) =>
            form.change({
              payment_method_ids: all.filter((id) => (id === method_id ? on : chosen.includes(id))),
            })
          }
        />
      ))}
    </fieldset>
  );
}
