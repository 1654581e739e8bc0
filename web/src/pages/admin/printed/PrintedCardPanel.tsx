import { api, reply } from '../../../api/client.ts';
import { ConfirmButton, DialogButton, DialogForm } from '../../../console/Dialog.tsx';
import { TextField } from '../../../console/form/fields.tsx';
import { useForm } from '../../../console/form/state.ts';
import { Panel } from '../../../console/layout.tsx';
import { useText } from '../../../i18n/text.ts';
import { type MemberPanelProps, memberPath } from '../members/member.ts';
import { useShop } from '../shop.ts';
import { printedText } from './text/index.ts';

const CARD = '/api/v1/admin/members/{member_id}/printed-card';

export function PrintedCardPanel(props: MemberPanelProps) {
  const t = useText(printedText);
  const { member, show } = props;
  const { settings, mayGrantAccess } = useShop();
  const [isOn, hasOne] = [settings.counter.printed_cards, member.has_printed_card];
  if (!isOn && !hasOne) return null;
  return (
    <Panel title={t('card')} detail={t(hasOne ? 'hasCard' : 'hasNone')}>
      <div class="actions">
        {isOn && mayGrantAccess && (
          <DialogButton label={t(hasOne ? 'replace' : 'give')}>
            <Replacement {...props} />
          </DialogButton>
        )}
        {hasOne && (
          <ConfirmButton
            label={t('revoke')}
            title={t('revokeTitle')}
            detail={t('revokeHelp')}
            act={async () => show(await reply(api.DELETE(CARD, memberPath(member))))}
          />
        )}
      </div>
    </Panel>
  );
}

function Replacement({ member, show, reload }: MemberPanelProps) {
  const t = useText(printedText);
  const form = useForm({
    saved: { code: '' },
    reload,
    submit: async ({ code }) =>
      show(await reply(api.PUT(CARD, { ...memberPath(member), body: { code, revision: member.revision } }))),
  });
  return (
    <DialogForm form={form}>
      <TextField
        {...form.field('code')}
        label={t('blankCode')}
        hint={t('blankCodeHint')}
        invalid={t('notBlank')}
        taken={t('notBlank')}
        verbatim
        required
      />
    </DialogForm>
  );
}
