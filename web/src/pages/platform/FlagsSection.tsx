import { api, reply } from '../../api/client.ts';
import type { Schemas } from '../../api/types.ts';
import { CheckField } from '../../console/form/choices.tsx';
import { Form } from '../../console/form/Form.tsx';
import { useForm } from '../../console/form/state.ts';
import { Facts, Heading } from '../../console/layout.tsx';
import { type Load, useLoad } from '../../console/load.ts';
import { Loaded } from '../../console/Loaded.tsx';
import type { Section } from '../../console/Shell.tsx';
import { useOperator } from './operator.ts';
import { t } from './text/index.ts';

type Revised = Schemas['RevisedFlags'];

const FLAGS = ['owner_sign_up', 'skip_sign_up_code'] as const;

export const flags: Section = {
  path: 'flags',
  label: () => t('flags'),
  icon: 'M5 21V4h14l-3 4.5 3 4.5H5',
  Page: FlagsPage,
};

function FlagsPage() {
  const { mayWrite } = useOperator();
  const load = useLoad(() => reply(api.GET('/api/v1/platform/flags')));
  return (
    <>
      <Heading title={t('flags')} />
      <div class="panel">
        <Loaded of={load}>
          {(current) =>
            mayWrite ? (
              <FlagsForm current={current} load={load} />
            ) : (
              <Facts items={FLAGS.map((name) => [t(name), t(current.flags[name] ? 'on' : 'off')])} />
            )
          }
        </Loaded>
      </div>
    </>
  );
}

function FlagsForm({ current: { flags, revision }, load }: { current: Revised; load: Load<Revised> }) {
  const form = useForm({
    saved: flags,
    reload: load.reload,
    submit: (values) =>
      reply(api.PUT('/api/v1/platform/flags', { body: { flags: values, revision } })).then(load.set),
  });
  return (
    <Form form={form}>
      {FLAGS.map((name) => (
        <CheckField key={name} {...form.field(name)} label={t(name)} hint={t(`${name}_help`)} />
      ))}
    </Form>
  );
}
