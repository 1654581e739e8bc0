// The sign-in policy as a form's flat values, and the presets that fill it.

import { api, reply } from '../../../api/client.ts';
import type { Schemas } from '../../../api/types.ts';
import { CardsField } from '../../../console/form/choices.tsx';
import { useLoad } from '../../../console/load.ts';
import { Loaded } from '../../../console/Loaded.tsx';
import { useText } from '../../../i18n/text.ts';
import { useSettingsForm, useShop } from '../shop.ts';
import { settingsText } from './text/index.ts';

type Policy = Schemas['SignInPolicy'];

const PRESETS = ['loyalty', 'portal', 'client-area', 'known-customers', 'app'] as const;

function flatten({ budgets, channels, methods, email_domains, allowed_origins, link_url, ...rest }: Policy) {
  return {
    ...rest,
    ...budgets,
    channels: channels.join(),
    methods: methods.join(),
    email_domains: email_domains.join('\n'),
    allowed_origins: allowed_origins.join('\n'),
    link_url: link_url ?? '',
  };
}

function unflatten({ phone_messages, emails, ...values }: ReturnType<typeof flatten>): Policy {
  const list = (text: string) => text.split(/[\s,]+/).filter(Boolean);
  return {
    ...values,
    budgets: { phone_messages, emails },
    channels: list(values.channels) as Policy['channels'],
    methods: list(values.methods) as Policy['methods'],
    email_domains: list(values.email_domains),
    allowed_origins: list(values.allowed_origins),
  };
}

export function usePolicyForm() {
  const { sign_in, follow_ceilings } = useShop().settings;
  return useSettingsForm(
    { ...flatten(sign_in), follow_ceilings },
    ({ follow_ceilings, ...values }, revision) =>
      api.PUT('/api/v1/admin/sign-in-policy', {
        body: { sign_in: unflatten(values), follow_ceilings, revision },
      }),
  );
}

export type PolicyForm = ReturnType<typeof usePolicyForm>;

/** Choosing a preset fills in what presets differ in. Budgets, countries and lists stay the vendor's. */
export function PresetField({ form }: { form: PolicyForm }) {
  const t = useText(settingsText);
  const presets = useLoad(async () =>
    (await reply(api.GET('/api/v1/admin/sign-in-presets'))).presets.map(flatten),
  );
  const words = (suffix: '' | '_help') =>
    Object.fromEntries(PRESETS.map((name) => [name, t(`preset_${name}${suffix}`)])) as Record<
      Policy['preset'],
      string
    >;
  return (
    <Loaded of={presets}>
      {(all) => (
        <CardsField
          {...form.field('preset')}
          label={t('preset')}
          options={words('')}
          details={words('_help')}
          onValue={(name) =>
            form.change(
              distinguishing(
                all,
                all.find(({ preset }) => preset === name),
              ),
            )
          }
        />
      )}
    </Loaded>
  );
}

/** The values of `chosen` on which `all` do not agree. */
function distinguishing<T extends object>(all: T[], chosen: T | undefined): Partial<T> {
  const varies = (name: string) => new Set(all.map((one) => JSON.stringify(one[name as keyof T]))).size > 1;
  return Object.fromEntries(Object.entries(chosen ?? {}).filter(([name]) => varies(name))) as Partial<T>;
}
