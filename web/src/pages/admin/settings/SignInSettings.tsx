import type { Schemas } from '../../../api/types.ts';
import { CheckField, SelectField } from '../../../console/form/choices.tsx';
import { NumberField, TextArea, TextField } from '../../../console/form/fields.tsx';
import { Form } from '../../../console/form/Form.tsx';
import { CountriesField } from '../../../console/form/places.tsx';
import type { Binding } from '../../../console/form/state.ts';
import { formatNumber } from '../../../console/format.ts';
import { Panel } from '../../../console/layout.tsx';
import { consoleText } from '../../../console/text/index.ts';
import { useText } from '../../../i18n/text.ts';
import { type Kind, KINDS } from '../limits/budgets.ts';
import { EmailAdvice } from '../limits/LimitsPanel.tsx';
import { limitsText } from '../limits/text/index.ts';
import { useShop } from '../shop.ts';
import { adminText } from '../text/index.ts';
import { type PolicyForm, PresetField, usePolicyForm } from './policy.tsx';
import { RenewalField } from './RenewalField.tsx';
import { settingsText } from './text/index.ts';

/** In order of preference. WhatsApp needs SMS to fall back to. */
const CHANNEL_ORDERS: Schemas['Channel'][][] = [
  ['whatsapp', 'sms'],
  ['whatsapp', 'sms', 'email'],
  ['sms'],
  ['sms', 'email'],
  ['email'],
  ['email', 'sms'],
  ['email', 'whatsapp', 'sms'],
];

const NUMBERS = [
  ['code_minutes', 10],
  ['link_minutes', 30 * 24 * 60],
  ['session_hours', 365 * 24],
  ['sends_per_ip_per_hour', 1_000_000],
  ['messages_per_prefix_per_day', 10_000],
] as const;

const MOST_LIMITS = 3;

export function SignInSettings() {
  const t = useText(settingsText);
  const admin = useText(adminText);
  const { sign_in } = useShop().settings;
  const form = usePolicyForm();
  const { field } = form;
  const orders = [...CHANNEL_ORDERS, sign_in.channels].map(
    (order) => [order.join(), order.map((channel) => admin(`channel_${channel}`)).join(', ')] as const,
  );

  return (
    <Form form={form}>
      <Panel title={t('howToSignIn')}>
        <EmailAdvice />
        <PresetField form={form} />
        <div class="grid">
          <SelectField
            {...field('sign_up')}
            label={t('sign_up')}
            options={{ open: t('open'), invite_only: t('invite_only') }}
          />
          <SelectField {...field('channels')} label={t('channels')} options={Object.fromEntries(orders)} />
          <SelectField
            {...field('methods')}
            label={t('methods')}
            options={{ code: t('codeOnly'), 'code,link': t('codeFirst'), 'link,code': t('linkFirst') }}
          />
        </div>
        <RenewalField {...field('session_renewal_days')} />
        <CheckField {...field('passwords')} label={t('passwords')} invalid={t('passwordsNeedEmail')} />
      </Panel>
      <Panel title={t('budgets')} detail={t('budgetsHelp')}>
        <div class="grid">
          {KINDS.map((kind) => (
            <BudgetField key={kind} form={form} kind={kind} />
          ))}
          <CountriesField {...field('countries')} label={t('countries')} invalid={t('countriesRefused')} />
        </div>
      </Panel>
      <OwnSite field={field} />
      <details class="fold">
        <summary>{t('advanced')}</summary>
        <Advanced field={field} />
      </details>
    </Form>
  );
}

/** Typing a number fixes the budget at it. Ticking the box lets it follow the plan again. */
function BudgetField({ form, kind }: { form: PolicyForm; kind: Kind }) {
  const t = useText(settingsText);
  const limits = useText(limitsText);
  const most = useShop().settings.ceilings.budgets[kind];
  const { follow_ceilings } = form.values;
  const set = (budget: number, follows: boolean) =>
    form.change({ [kind]: budget, follow_ceilings: { ...follow_ceilings, [kind]: follows } });
  return (
    <div>
      <NumberField
        {...form.field(kind)}
        onValue={(budget) => set(budget, false)}
        label={t(kind)}
        hint={t('ceiling', { most: formatNumber(most) })}
        min={0}
        max={most}
      />
      <CheckField
        label={limits(`follow_${kind}`)}
        value={follow_ceilings[kind]}
        onValue={(follows) => set(most, follows)}
      />
    </div>
  );
}

function OwnSite({ field }: Pick<PolicyForm, 'field'>) {
  const t = useText(settingsText);
  const origins = field('allowed_origins');
  return (
    <Panel title={t('ownSite')} detail={t('ownSiteHelp')}>
      <div class="grid wide">
        <TextArea
          {...origins}
          label={t('allowed_origins')}
          hint={t('originsHint')}
          invalid={t(origins.value.includes('*') ? 'noWildcards' : 'originsHint')}
          rows={2}
        />
        <TextField
          {...field('link_url')}
          label={t('link_url')}
          hint={t('linkUrlHint')}
          invalid={t('linkUrlRefused')}
          inputMode="url"
          verbatim
          maxLength={500}
        />
      </div>
    </Panel>
  );
}

function Advanced({ field }: Pick<PolicyForm, 'field'>) {
  const t = useText(settingsText);
  return (
    <div class="panel">
      <div class="grid wide">
        {NUMBERS.map(([name, max]) => (
          <NumberField key={name} {...field(name)} label={t(name)} min={1} max={max} />
        ))}
        <SelectField
          {...field('link_elsewhere')}
          label={t('link_elsewhere')}
          options={{ tap: t('needsTap'), code: t('needsCode') }}
        />
        <TextArea
          {...field('email_domains')}
          label={t('email_domains')}
          hint={t('domainsHint')}
          invalid={t('domainsHint')}
          rows={2}
        />
        <SelectField
          {...field('disposable_emails')}
          label={t('disposable_emails')}
          options={{ allow: t('allow'), flag: t('flag'), refuse: t('refuse') }}
        />
      </div>
      <CheckField {...field('refuse_plus_addresses')} label={t('refuse_plus_addresses')} />
      <CheckField {...field('strict_same_site')} label={t('strict_same_site')} />
      <Limits {...field('sends_per_recipient')} />
    </div>
  );
}

function Limits({ value: limits, onValue, name, problem }: Binding<Schemas['Limit'][]>) {
  const t = useText(settingsText);
  const kit = useText(consoleText);
  const range = t('limitsHint');
  return (
    <fieldset class="field">
      <legend>{t('sends_per_recipient')}</legend>
      {limits.map((limit, index) => {
        const part = (key: keyof typeof limit) => ({
          name,
          value: limit[key],
          onValue: (value: number) =>
            onValue(limits.map((one) => (one === limit ? { ...limit, [key]: value } : one))),
        });
        return (
          <div key={index} class="filters">
            <NumberField {...part('count')} label={t('limitCount')} min={1} max={100} />
            <NumberField {...part('minutes')} label={t('limitMinutes')} min={1} max={24 * 60} />
            {limits.length > 1 && (
              <div class="actions">
                <button
                  type="button"
                  class="link"
                  onClick={() => onValue(limits.filter((one) => one !== limit))}
                >
                  {kit('remove')}
                </button>
              </div>
            )}
          </div>
        );
      })}
      <p class={problem ? 'error' : 'muted small'} role={problem ? 'alert' : undefined}>
        {range}
      </p>
      {limits.length < MOST_LIMITS && (
        <div class="actions">
          <button type="button" class="link" onClick={() => onValue([...limits, { count: 5, minutes: 60 }])}>
            {t('addLimit')}
          </button>
        </div>
      )}
    </fieldset>
  );
}
