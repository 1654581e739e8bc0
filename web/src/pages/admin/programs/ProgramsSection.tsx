import { api, reply } from '../../../api/client.ts';
import type { Program } from '../../../api/types.ts';
import { ConfirmButton } from '../../../console/Dialog.tsx';
import { NumberField, TextArea, TextField } from '../../../console/form/fields.tsx';
import { Form, type FormProps } from '../../../console/form/Form.tsx';
import { useForm } from '../../../console/form/state.ts';
import { Heading, Panel, Tag } from '../../../console/layout.tsx';
import { usePages } from '../../../console/load.ts';
import { PagedTable } from '../../../console/Table.tsx';
import { translator, useText } from '../../../i18n/text.ts';
import { WithPreview } from '../branding/Preview.tsx';
import { brandText } from '../branding/text/index.ts';
import { type ShopSection, useShop } from '../shop.ts';
import { ExtrasFields } from './ExtrasFields.tsx';
import { termsOf, valuesOf } from './terms.ts';

const STAMPS = { min: 2, max: 30 };

export const programs: ShopSection = {
  path: 'programs',
  label: () => translator(brandText)('programs'),
  icon: 'M3.5 8h17v4h-17zM5.5 12v8.5h13V12M12 8v12.5M12 8C9 1 3 7 12 8c9-1 3-7 0 0',
  Page: ProgramsPage,
};

function ProgramsPage() {
  const t = useText(brandText);
  const { program } = useShop().settings;
  return (
    <>
      <Heading title={t('programs')} detail={t('programsHelp')} />
      {!program && <p class="notice warning">{t('cardOff')}</p>}
      <ProgramForm action={t('publish')} />
      <Versions />
    </>
  );
}

export function ProgramForm(props: Omit<FormProps, 'form'>) {
  const t = useText(brandText);
  const { settings, save, reload } = useShop();
  const saved = valuesOf(settings.program);
  const form = useForm({
    saved,
    reload,
    async submit(values) {
      const program = termsOf(values);
      // The same terms again would only be a copy in the list.
      if (JSON.stringify(program) === JSON.stringify(termsOf(saved))) return;
      await save(api.POST('/api/v1/admin/programs', { body: { program, revision: settings.revision } }));
    },
  });
  const stamps = Math.min(STAMPS.max, Math.max(STAMPS.min, Math.round(form.values.stamps_required) || 0));

  return (
    <WithPreview branding={settings.branding} program={{ ...form.values, stamps_required: stamps }}>
      <Form form={form} {...props}>
        <TextField
          {...form.field('reward_title')}
          label={t('reward')}
          hint={t('rewardHint')}
          required
          maxLength={80}
        />
        <NumberField {...form.field('stamps_required')} label={t('stampsRequired')} {...STAMPS} />
        <TextArea {...form.field('reward_description')} label={t('description')} maxLength={300} rows={2} />
        <TextArea {...form.field('terms_text')} label={t('terms')} hint={t('termsHint')} maxLength={2000} />
        <ExtrasFields form={form} stamps={stamps} />
      </Form>
    </WithPreview>
  );
}

function Versions() {
  const t = useText(brandText);
  const { settings, save, reload } = useShop();
  const active = settings.program?.version;
  const pages = usePages(
    'programs',
    (cursor) => reply(api.GET('/api/v1/admin/programs', { params: { query: { cursor } } })),
    active ?? null,
  );
  const activate = (version: number | null) => () =>
    save(api.PUT('/api/v1/admin/programs/active', { body: { version, revision: settings.revision } }));

  const action = ({ version, reward_title }: Program) =>
    version === active ? (
      <ConfirmButton
        class="link danger"
        label={t('switchOff')}
        title={t('switchOffTitle')}
        detail={t('switchOffHelp')}
        act={activate(null)}
        reload={reload}
      />
    ) : (
      <ConfirmButton
        class="link"
        danger={false}
        label={t('activate')}
        subject={reward_title}
        title={reward_title}
        detail={t('programsHelp')}
        act={activate(version)}
        reload={reload}
      />
    );

  return (
    <Panel title={t('versions')}>
      <PagedTable
        label={t('versions')}
        pages={pages}
        keyOf={({ version }) => version}
        actions={action}
        columns={[
          [
            t('reward'),
            ({ reward_title, version, welcome_stamps, milestone }) => (
              <>
                <bdi>{reward_title}</bdi> {version === active && <Tag tone="good">{t('current')}</Tag>}
                {welcome_stamps > 0 && (
                  <p class="cell-note">
                    {t('welcomeStamps')}: {welcome_stamps}
                  </p>
                )}
                {milestone && (
                  <p class="cell-note">
                    <bdi>{t('milestoneAt', { stamps: milestone.stamps, title: milestone.reward_title })}</bdi>
                  </p>
                )}
              </>
            ),
          ],
          [t('stamps'), ({ stamps_required }) => stamps_required],
          [t('version'), ({ version }) => version],
        ]}
      />
    </Panel>
  );
}
