import { SelectField } from '../../../console/form/choices.tsx';
import { useCountries } from '../../../console/form/places.tsx';
import { Panel } from '../../../console/layout.tsx';
import { useText } from '../../../i18n/text.ts';
import { CONSENTS, decide, type Field, type Layout } from './choices.ts';
import type { Preview } from './preview.ts';
import { transferText } from './text/index.ts';

// prettier-ignore
const FIELDS: Field[] = [
  'name', 'first_name', 'middle_name', 'last_name', 'phone', 'other_phone', 'email', 'other_email', 'label',
  'stamps', 'points', 'rewards', 'reward_titles',
  ...CONSENTS,
  'birthday', 'joined_at', 'last_visit', 'language', 'country',
  'address', 'household', 'fields', 'external_id', 'member_id',
];
const DATES: Field[] = ['birthday', 'joined_at', 'last_visit'];
const BALANCES: Field[] = ['stamps', 'rewards', 'points'];
const PHONES: Field[] = ['phone', 'other_phone'];
/** No sheet can have this name. */
const ALL_SHEETS = '*';

/** Each with some of its letters, which say more to most people than its name. */
const ENCODINGS = {
  'windows-1252': 'Windows-1252 (é ñ ß)',
  'windows-1250': 'Windows-1250 (č ł ő)',
  'windows-1251': 'Windows-1251 (д ж я)',
  'windows-1253': 'Windows-1253 (α β ω)',
  'windows-1254': 'Windows-1254 (ğ ı ş)',
  'windows-1255': 'Windows-1255 (א ב ג)',
  'windows-1256': 'Windows-1256 (ا ب ج)',
  'windows-1257': 'Windows-1257 (ā ė ų)',
  macintosh: 'Mac Roman (é ñ ß)',
  'utf-8': 'UTF-8',
};

interface Props {
  layout: Layout;
  preview: Preview;
}

export function MappingPanel(props: Props) {
  const t = useText(transferText);
  return (
    <Panel title={t('columns')} detail={t('columnsHelp')}>
      <Source {...props} />
      <Columns {...props} />
      <Formats {...props} />
    </Panel>
  );
}

/** What decides which columns there are. */
function Source({ layout, preview: { choices, change } }: Props) {
  const t = useText(transferText);
  const encoding = choices.encoding ?? layout.assumed_encoding;
  return (
    <div class="formats">
      {layout.sheets.length > 1 && (
        <SelectField<string>
          label={t('sheet')}
          value={choices.all_sheets ? ALL_SHEETS : (choices.sheet ?? layout.sheet ?? '')}
          onValue={(sheet) =>
            change(sheet === ALL_SHEETS ? { sheet: null, all_sheets: true } : { sheet, all_sheets: false })
          }
          options={{
            ...Object.fromEntries(layout.sheets.map((name) => [name, name])),
            [ALL_SHEETS]: t('allSheets'),
          }}
        />
      )}
      {encoding && (
        <SelectField<string>
          label={t('encoding')}
          hint={choices.encoding ? undefined : t('encodingGuessed')}
          value={encoding}
          onValue={(chosen) => change({ encoding: chosen })}
          options={ENCODINGS}
        />
      )}
    </div>
  );
}

function Columns({ layout: { columns }, preview: { choices, change } }: Props) {
  const t = useText(transferText);
  const { fields } = choices;
  if (!fields) return null;
  const options = { '': t('leaveOut'), ...Object.fromEntries(FIELDS.map((it) => [it, t(`field_${it}`)])) };
  const empty = columns.filter(({ samples }) => samples.length === 0).length;
  return (
    <>
      <div class="mapping">
        {columns.map(
          ({ heading, samples }, index) =>
            samples.length > 0 && (
              <div key={index} data-used={Boolean(fields[index])}>
                <SelectField<Field | ''>
                  label={heading || t('column', { number: index + 1 })}
                  hint={samples.join(' · ')}
                  value={fields[index] ?? ''}
                  onValue={(field) => change(decide(choices, index, field || null))}
                  options={options}
                />
              </div>
            ),
        )}
      </div>
      {empty > 0 && <p class="muted small">{t('emptyColumns', { count: empty })}</p>}
    </>
  );
}

/** How cells are written. Each is asked only if a column needs it. */
function Formats({ layout, preview: { choices, change, isRead } }: Props) {
  const t = useText(transferText);
  const countries = useCountries();
  const has = (wanted: Field[]) =>
    choices.fields?.some(
      (field, index) => field && wanted.includes(field) && layout.columns[index]?.samples.length,
    );
  const shown = <Name extends 'date_order' | 'decimal_mark'>(name: Name) =>
    (isRead || choices[name] === undefined ? layout[name] : choices[name]) ?? '';
  return (
    <div class="formats">
      {has(PHONES) && (
        <SelectField<string>
          label={t('phoneCountry')}
          hint={t('phoneCountryHint')}
          value={choices.country ?? layout.country}
          onValue={(country) => change({ country })}
          options={countries}
        />
      )}
      {has(DATES) && (
        <SelectField<NonNullable<Layout['date_order']> | ''>
          label={t('dateOrder')}
          hint={shown('date_order') ? undefined : t('dateOrderHint')}
          value={shown('date_order')}
          onValue={(order) => change({ date_order: order || null })}
          options={{ '': t('notKnown'), day_first: t('day_first'), month_first: t('month_first') }}
        />
      )}
      {has(BALANCES) && (
        <SelectField<NonNullable<Layout['decimal_mark']> | ''>
          label={t('decimalMark')}
          hint={shown('decimal_mark') ? undefined : t('decimalMarkHint')}
          value={shown('decimal_mark')}
          onValue={(mark) => change({ decimal_mark: mark || null })}
          options={{ '': t('notKnown'), point: t('point'), comma: t('comma') }}
        />
      )}
    </div>
  );
}
