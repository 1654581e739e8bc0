import { api, reply } from '../../../api/client.ts';
import type { Schemas } from '../../../api/types.ts';
import { CheckField, SelectField } from '../../../console/form/choices.tsx';
import { TextField } from '../../../console/form/fields.tsx';
import { Form } from '../../../console/form/Form.tsx';
import { useForm } from '../../../console/form/state.ts';
import { Panel } from '../../../console/layout.tsx';
import { consoleText } from '../../../console/text/index.ts';
import { commonText } from '../../../i18n/common/index.ts';
import { LANGUAGES } from '../../../i18n/language.ts';
import { useText } from '../../../i18n/text.ts';
import { useShop } from '../shop.ts';
import { adminText } from '../text/index.ts';
import { birthdayOf, partsOf } from './birthday.ts';
import { BirthdayField } from './BirthdayField.tsx';
import { identityText } from './identity/text/index.ts';
import { type MemberPanelProps, memberPath } from './member.ts';
import { membersText } from './text/index.ts';

export function DetailsPanel({ member, show, reload }: MemberPanelProps) {
  const t = useText(membersText);
  const identity = useText(identityText);
  const admin = useText(adminText);
  const kit = useText(consoleText);
  const common = useText(commonText);
  const { business } = useShop().settings;
  const allows = (wanted: Schemas['Channel']) =>
    member.marketing.some(({ channel, granted }) => channel === wanted && granted);
  const refuses = (wanted: Schemas['Channel']) =>
    member.marketing.some(
      ({ channel, granted, source }) => channel === wanted && !granted && source === 'MEMBER',
    );

  const form = useForm({
    saved: {
      name: member.name ?? '',
      language: member.language ?? business.language,
      birthday: partsOf(member.birthday),
      sms: allows('sms'),
      whatsapp: allows('whatsapp'),
      email: allows('email'),
    },
    reload,
    // Only what was touched, so that a consent keeps the member as its source.
    async submit(_, { name, language, birthday: parts, ...marketing }) {
      const birthday = parts && birthdayOf(parts);
      const body = { revision: member.revision, name, language, birthday, marketing };
      show(await reply(api.PATCH('/api/v1/admin/members/{member_id}', { ...memberPath(member), body })));
    },
  });
  const channels = (['sms', 'whatsapp', 'email'] as const).filter(
    (channel) => allows(channel) || (channel === 'email' ? member.email : member.phone_e164),
  );

  return (
    <Panel title={t('details')}>
      <Form form={form}>
        <div class="grid">
          <TextField {...form.field('name')} label={kit('name')} maxLength={100} />
          <SelectField {...form.field('language')} label={common('language')} options={LANGUAGES} />
          <BirthdayField {...form.field('birthday')} />
        </div>
        {channels.map((channel) =>
          refuses(channel) ? (
            <p key={channel} class="muted">
              {identity('refused', { channel: admin(`channel_${channel}`) })}
            </p>
          ) : (
            <CheckField
              key={channel}
              {...form.field(channel)}
              label={t('consent', { channel: admin(`channel_${channel}`) })}
            />
          ),
        )}
      </Form>
    </Panel>
  );
}
