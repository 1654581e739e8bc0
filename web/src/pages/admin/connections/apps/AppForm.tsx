import { useState } from 'preact/hooks';
import { api, reply } from '../../../../api/client.ts';
import type { Schemas } from '../../../../api/types.ts';
import { Copyable } from '../../../../console/ActionButton.tsx';
import { DialogForm, useClose } from '../../../../console/Dialog.tsx';
import { CardsField } from '../../../../console/form/choices.tsx';
import { TextArea, TextField } from '../../../../console/form/fields.tsx';
import { useForm } from '../../../../console/form/state.ts';
import { consoleText } from '../../../../console/text/index.ts';
import { useText } from '../../../../i18n/text.ts';
import { connectionsText } from '../text/index.ts';
import { appsText } from './text/index.ts';

export type App = Schemas['AppRecord'];

export const pathOf = ({ client_id }: App) => ({ params: { path: { client_id } } });

const linesOf = (text: string) => text.split('\n').filter((line) => line.trim());

interface Props {
  app?: App;
  issuer?: string | null;
  reload: () => Promise<void>;
}

export function AppForm({ app, issuer, reload }: Props) {
  const t = useText(appsText);
  const kit = useText(consoleText);
  const [created, setCreated] = useState<Schemas['AppWithSecret']>();
  const form = useForm({
    saved: {
      name: app?.name ?? '',
      runs: app?.public ? ('device' as const) : ('server' as const),
      redirect_uris: app?.redirect_uris.join('\n') ?? '',
      post_logout_redirect_uris: app?.post_logout_redirect_uris.join('\n') ?? '',
    },
    reload,
    async submit({ name, runs, redirect_uris, post_logout_redirect_uris }) {
      const details = {
        name,
        redirect_uris: linesOf(redirect_uris),
        post_logout_redirect_uris: linesOf(post_logout_redirect_uris),
      };
      if (app) {
        const body = { ...details, revision: app.revision };
        await reply(api.PATCH('/api/v1/admin/apps/{client_id}', { ...pathOf(app), body }));
      } else {
        const body = { ...details, public: runs === 'device' };
        setCreated(await reply(api.POST('/api/v1/admin/apps', { body })));
      }
      await reload();
    },
  });
  if (created) return <Credentials app={created} issuer={issuer} />;
  return (
    <DialogForm form={form} {...(!app && { onDone: () => undefined })}>
      <TextField {...form.field('name')} label={kit('name')} hint={t('nameHint')} required maxLength={60} />
      {!app && (
        <CardsField
          {...form.field('runs')}
          label={t('runs')}
          options={{ server: t('server'), device: t('device') }}
          details={{ server: t('serverHelp'), device: t('deviceHelp') }}
        />
      )}
      <TextArea
        {...form.field('redirect_uris')}
        label={t('redirects')}
        hint={t('redirectsHint')}
        invalid={t('invalidAddresses')}
        rows={2}
      />
      <TextArea
        {...form.field('post_logout_redirect_uris')}
        label={t('afterSignOut')}
        hint={t('afterSignOutHint')}
        invalid={t('invalidAddresses')}
        rows={2}
      />
    </DialogForm>
  );
}

/** All that the app's developer needs, in place of the form that made it. */
export function Credentials({ app, issuer }: { app: Schemas['AppWithSecret']; issuer?: string | null }) {
  const t = useText(appsText);
  const connections = useText(connectionsText);
  const kit = useText(consoleText);
  return (
    <div class="stack">
      <p role="status">{t('enterThese')}</p>
      <Setting label={t('issuer')} value={issuer} />
      <Setting label={t('clientId')} value={app.client_id} />
      <Setting label={t('secret')} value={app.secret} />
      {app.secret && <p class="notice warning">{connections('shownOnce')}</p>}
      <button class="button" onClick={useClose()}>
        {kit('done')}
      </button>
    </div>
  );
}

export function Setting({ label, value }: { label: string; value?: string | null }) {
  if (!value) return null;
  return (
    <dl>
      <dt class="muted small">{label}</dt>
      <dd>
        <Copyable text={value} />
      </dd>
    </dl>
  );
}
