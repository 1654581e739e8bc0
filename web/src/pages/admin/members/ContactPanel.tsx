import { api, reply } from '../../../api/client.ts';
import { ConfirmButton, DialogButton, DialogForm } from '../../../console/Dialog.tsx';
import { EmailField, TextField } from '../../../console/form/fields.tsx';
import { type Binding, useForm } from '../../../console/form/state.ts';
import { Panel, Tag } from '../../../console/layout.tsx';
import { consoleText } from '../../../console/text/index.ts';
import { useText } from '../../../i18n/text.ts';
import { useShop } from '../shop.ts';
import { type MemberPanelProps, memberPath } from './member.ts';
import { membersText } from './text/index.ts';

export function ContactPanel(props: MemberPanelProps) {
  const t = useText(membersText);
  const kit = useText(consoleText);
  const { isOwner, mayGrantAccess } = useShop();
  const { member, show, reload } = props;
  const mayChange = isOwner && mayGrantAccess;

  async function detach() {
    const body = { revision: member.revision };
    show(
      await reply(
        api.POST('/api/v1/admin/members/{member_id}/detach-phone', { ...memberPath(member), body }),
      ),
    );
  }

  return (
    <Panel title={t('contact')}>
      <div class="grid">
        <div>
          <Address label={t('phone')} value={member.phone_e164} verified={member.phone_verified} />
          <div class="actions">
            {mayChange && (
              <DialogButton class="link" label={t('changePhone')}>
                <ChangeAddress {...props} kind="phone_e164" />
              </DialogButton>
            )}
            {member.phone_e164 && mayGrantAccess && (
              <ConfirmButton
                class="link danger"
                label={t('detach')}
                title={t('detachTitle')}
                detail={t('detachHelp')}
                act={detach}
                reload={reload}
              />
            )}
          </div>
        </div>
        <div>
          <Address label={kit('email')} value={member.email} verified={member.email_verified} />
          {member.disposable_email && <Tag tone="warning">{t('disposable')}</Tag>}
          {mayChange && (
            <DialogButton class="link" label={t('changeEmail')}>
              <ChangeAddress {...props} kind="email" />
            </DialogButton>
          )}
        </div>
      </div>
    </Panel>
  );
}

function Address({ label, value, verified }: { label: string; value: string | null; verified: boolean }) {
  const t = useText(membersText);
  return (
    <>
      <p class="muted small">{label}</p>
      <p>
        {value ?? '—'} {value && !verified && <Tag>{t('unverified')}</Tag>}
      </p>
    </>
  );
}

function ChangeAddress({ member, show, reload, kind }: MemberPanelProps & { kind: 'phone_e164' | 'email' }) {
  const t = useText(membersText);
  const form = useForm({
    saved: { phone_e164: member.phone_e164 ?? '', email: member.email ?? '' },
    reload,
    async submit(values) {
      if (values[kind] === member[kind]) return;
      const body = { revision: member.revision, [kind]: values[kind] };
      show(
        await reply(api.PUT('/api/v1/admin/members/{member_id}/contact', { ...memberPath(member), body })),
      );
    },
  });
  return (
    <DialogForm form={form}>
      <p class="muted">{t('changeHelp')}</p>
      {kind === 'email' ? (
        <EmailField {...form.field(kind)} required taken={t('addressTaken')} />
      ) : (
        <PhoneField {...form.field(kind)} required />
      )}
    </DialogForm>
  );
}

export function PhoneField(props: Binding<string> & { required: boolean }) {
  const t = useText(membersText);
  return (
    <TextField
      {...props}
      type="tel"
      label={t('phone')}
      invalid={t('invalidPhone')}
      taken={t('addressTaken')}
    />
  );
}
