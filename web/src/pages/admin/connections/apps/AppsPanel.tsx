import { useState } from 'preact/hooks';
import { api, reply } from '../../../../api/client.ts';
import type { Schemas } from '../../../../api/types.ts';
import { Copyable } from '../../../../console/ActionButton.tsx';
import { ConfirmButton, DialogButton, DialogForm } from '../../../../console/Dialog.tsx';
import { useForm } from '../../../../console/form/state.ts';
import { Panel } from '../../../../console/layout.tsx';
import { useLoad } from '../../../../console/load.ts';
import { Loaded } from '../../../../console/Loaded.tsx';
import { Table } from '../../../../console/Table.tsx';
import { consoleText } from '../../../../console/text/index.ts';
import { useText } from '../../../../i18n/text.ts';
import { useShop } from '../../shop.ts';
import { type App, AppForm, Credentials, pathOf, Setting } from './AppForm.tsx';
import { appsText } from './text/index.ts';

export function AppsPanel() {
  const t = useText(appsText);
  const kit = useText(consoleText);
  const { mayGrantAccess } = useShop();
  const load = useLoad(() => reply(api.GET('/api/v1/admin/apps')));
  const shared = { issuer: load.data?.issuer, reload: load.reload };

  const actions = (app: App) => (
    <>
      {mayGrantAccess && (
        <DialogButton class="link" label={kit('edit')} subject={app.name}>
          <AppForm app={app} {...shared} />
        </DialogButton>
      )}
      {mayGrantAccess && !app.public && (
        <DialogButton class="link" label={t('replaceSecret')} subject={app.name}>
          <NewSecret app={app} {...shared} />
        </DialogButton>
      )}
      <ConfirmButton
        class="link danger"
        label={kit('delete')}
        subject={app.name}
        title={app.name}
        detail={t('deleteHelp')}
        act={() => reply(api.DELETE('/api/v1/admin/apps/{client_id}', pathOf(app))).then(load.reload)}
      />
    </>
  );

  return (
    <Panel
      title={t('title')}
      detail={t('help')}
      actions={
        mayGrantAccess && (
          <DialogButton label={t('add')}>
            <AppForm {...shared} />
          </DialogButton>
        )
      }
    >
      <Loaded of={load}>
        {({ issuer, apps }) => (
          <>
            {issuer ? (
              <Setting label={t('issuer')} value={issuer} />
            ) : (
              <p class="notice warning">{t('noIssuer')}</p>
            )}
            <Table
              label={t('title')}
              rows={apps}
              keyOf={({ client_id }) => client_id}
              actions={actions}
              columns={[
                [kit('name'), ({ name }) => <bdi>{name}</bdi>],
                [t('clientId'), ({ client_id }) => <Copyable text={client_id} />],
                [t('redirects'), ({ redirect_uris }) => redirect_uris.map((uri) => <p key={uri}>{uri}</p>)],
              ]}
            />
          </>
        )}
      </Loaded>
    </Panel>
  );
}

function NewSecret({
  app,
  issuer,
  reload,
}: {
  app: App;
  issuer?: string | null;
  reload: () => Promise<void>;
}) {
  const t = useText(appsText);
  const [renewed, setRenewed] = useState<Schemas['AppWithSecret']>();
  const form = useForm({
    saved: {},
    async submit() {
      setRenewed(await reply(api.POST('/api/v1/admin/apps/{client_id}/secret', pathOf(app))));
      await reload();
    },
  });
  if (renewed) return <Credentials app={renewed} issuer={issuer} />;
  return (
    <DialogForm form={form} danger action={t('replaceSecret')} onDone={() => undefined}>
      {/* It takes the focus, so that a stray Enter confirms nothing. */}
      <p tabIndex={-1} autofocus>
        {t('replaceHelp')}
      </p>
    </DialogForm>
  );
}
