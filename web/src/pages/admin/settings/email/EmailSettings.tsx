import { useState } from 'preact/hooks';
import { api, reply } from '../../../../api/client.ts';
import type { Schemas } from '../../../../api/types.ts';
import { SelectField } from '../../../../console/form/choices.tsx';
import { TextArea, TextField } from '../../../../console/form/fields.tsx';
import { Form } from '../../../../console/form/Form.tsx';
import { useForm } from '../../../../console/form/state.ts';
import { Panel } from '../../../../console/layout.tsx';
import { type Load, useLoad } from '../../../../console/load.ts';
import { Loaded } from '../../../../console/Loaded.tsx';
import { type Language, LANGUAGES } from '../../../../i18n/language.ts';
import { useText } from '../../../../i18n/text.ts';
import { useShop } from '../../shop.ts';
import { EmailPreview } from './EmailPreview.tsx';
import { emailText } from './text/index.ts';
import { inBraces, unknownVariable, VARIABLES } from './variables.ts';
import './email.css';

type Saved = Schemas['SignInEmail'];

const PATH = '/api/v1/admin/sign-in-email';
const CODES = Object.keys(LANGUAGES) as Language[];

export function EmailSettings() {
  const t = useText(emailText);
  const [chosen, choose] = useState<Language>(useShop().settings.business.language);
  const load = useLoad(() => reply(api.GET(PATH)));
  const name = (code: Language) =>
    load.data?.wordings.some(({ language }) => language === code)
      ? t('worded', { language: LANGUAGES[code] })
      : LANGUAGES[code];
  return (
    <Loaded of={load}>
      {(saved) => (
        <>
          <Panel title={t('title')} detail={t('help')}>
            <SelectField
              label={t('language')}
              hint={t('languageHint')}
              options={Object.fromEntries(CODES.map((code) => [code, name(code)]))}
              value={chosen}
              onValue={choose}
            />
          </Panel>
          {CODES.map((code) => (
            <WordingForm key={code} language={code} shown={code === chosen} saved={saved} load={load} />
          ))}
        </>
      )}
    </Loaded>
  );
}

interface Props {
  language: Language;
  /** A form that is not shown keeps what was typed into it. */
  shown: boolean;
  saved: Saved;
  load: Load<Saved>;
}

function WordingForm({ language, shown, saved: { revision, wordings }, load }: Props) {
  const t = useText(emailText);
  const form = useForm({
    saved: wordings.find((one) => one.language === language) ?? {
      language,
      subject: '',
      greeting: '',
      footer: '',
    },
    reload: load.reload,
    submit: async (wording) => load.set(await reply(api.PUT(PATH, { body: { revision, wording } }))),
  });
  const part = (name: 'subject' | 'greeting' | 'footer') => ({
    ...form.field(name),
    label: t(name),
    invalid: unknownVariable(form.values[name]),
  });
  if (!shown) return null;
  return (
    <div class="email-editor">
      <div class="panel">
        <Form form={form}>
          <TextField {...part('subject')} maxLength={150} />
          <TextArea {...part('greeting')} maxLength={500} />
          <TextArea {...part('footer')} maxLength={500} />
          <section class="stack tight small">
            <h3 class="eyebrow muted">{t('variables')}</h3>
            {VARIABLES.map((name) => (
              <p key={name}>
                <code>{inBraces(name)}</code> <span class="muted">{t(name)}</span>
              </p>
            ))}
          </section>
        </Form>
      </div>
      <EmailPreview wording={form.values} />
    </div>
  );
}
