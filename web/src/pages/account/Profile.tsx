import { useId, useState } from 'preact/hooks';
import { api } from '../../api/client.ts';
import { memberReply } from '../../app/session.ts';
import { commonText } from '../../i18n/common/index.ts';
import { chooseLanguage, type Language, language, LANGUAGES } from '../../i18n/language.ts';
import { useText } from '../../i18n/text.ts';
import { useAction } from '../../lib/action.ts';
import { useDraft } from '../../lib/draft.ts';
import { Checkbox } from '../../ui/Checkbox.tsx';
import { Form } from '../../ui/Form.tsx';
import { Icon } from '../../ui/Icon.tsx';
import { ErrorText } from '../../ui/Message.tsx';
import { placeError } from '../join/errors.ts';
import { NameField } from '../join/fields.tsx';
import type { Channel } from '../join/sent-code.ts';
import { BirthdayField } from './BirthdayField.tsx';
import { Done } from './parts.tsx';
import type { AccountProps, Member } from './task.ts';
import { accountText } from './text/index.ts';

interface Draft {
  name: string;
  language: Language;
  /** Only once it was touched. Empty removes it. */
  birthday?: string;
  /** Only the boxes that were touched, since each answer is recorded with its date. */
  marketing: Partial<Record<Channel, boolean>>;
}

export function Profile({ vendor, member, onSaved }: AccountProps & { onSaved: (member: Member) => void }) {
  const t = useText(accountText);
  const common = useText(commonText);
  const languageId = useId();
  const [draft, change] = useDraft<Draft>({
    name: member.name ?? '',
    language: member.language ?? language.get(),
    marketing: {},
  });
  const [saved, setSaved] = useState(false);
  const { busy, error, run } = useAction();
  const { errorAt, formError } = placeError(error, ['name', 'birthday']);

  function edit(values: Partial<Draft>) {
    setSaved(false);
    change(values);
  }

  async function save() {
    const updated = await memberReply(api.PATCH('/api/v1/me/profile', { body: draft }));
    if (draft.language !== member.language) chooseLanguage(draft.language);
    onSaved(updated.member);
    change({ birthday: undefined, marketing: {} });
    setSaved(true);
  }

  const granted = (channel: Channel) => member.marketing.some((it) => it.channel === channel && it.granted);
  const reachable = {
    whatsapp: member.phone_e164 && vendor.sign_in.channels.includes('whatsapp'),
    sms: member.phone_e164,
    email: member.email,
  };
  const channels = (['whatsapp', 'sms', 'email'] as const).filter((it) => granted(it) || reachable[it]);

  return (
    <Form onSubmit={() => run(save)}>
      <h2>{t('title')}</h2>
      <NameField value={draft} edit={edit} errorAt={errorAt} />
      <div class="field">
        <label for={languageId}>{common('language')}</label>
        <div class="select">
          <select
            id={languageId}
            class="input"
            value={draft.language}
            onChange={(event) => edit({ language: event.currentTarget.value as Language })}
          >
            {Object.entries(LANGUAGES).map(([code, name]) => (
              <option key={code} value={code} lang={code}>
                {name}
              </option>
            ))}
          </select>
          <Icon name="chevron" />
        </div>
      </div>
      <BirthdayField
        initial={member.birthday}
        invalid={Boolean(errorAt('birthday'))}
        onChange={(birthday) => edit({ birthday })}
      />
      <fieldset class="choices">
        <legend>{t('offers', { vendor: vendor.trading_name })}</legend>
        {channels.map((channel) => (
          <Checkbox
            key={channel}
            label={t(`by_${channel}`)}
            checked={draft.marketing[channel] ?? granted(channel)}
            onChange={(checked) => edit({ marketing: { ...draft.marketing, [channel]: checked } })}
          />
        ))}
      </fieldset>
      <ErrorText>{formError}</ErrorText>
      <button class="button" aria-busy={busy}>
        {t('save')}
      </button>
      {saved && <Done>{t('saved')}</Done>}
    </Form>
  );
}
