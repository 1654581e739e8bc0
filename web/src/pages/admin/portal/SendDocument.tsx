import { useState } from 'preact/hooks';
import { api, reply } from '../../../api/client.ts';
import type { Schemas } from '../../../api/types.ts';
import { Copyable } from '../../../console/ActionButton.tsx';
import { DialogForm, useClose } from '../../../console/Dialog.tsx';
import { CardsField } from '../../../console/form/choices.tsx';
import { useForm } from '../../../console/form/state.ts';
import { consoleText } from '../../../console/text/index.ts';
import { useText } from '../../../i18n/text.ts';
import type { Member } from '../members/member.ts';
import { clientsText } from './text/index.ts';

type Way = 'sms' | 'email' | 'link';

interface Props {
  member: Member;
  record: Schemas['DocumentRecord'];
  /** Whether the editor holds nothing newer than `record`. */
  isSaved: boolean;
  show: (record: Schemas['DocumentRecord']) => void;
}

export function SendDocument({ member: { member_id, phone_e164, email }, record, isSaved, show }: Props) {
  const t = useText(clientsText);
  const kit = useText(consoleText);
  const close = useClose();
  const [address, setAddress] = useState<string>();
  const options = {
    ...(phone_e164 && { sms: t('bySms') }),
    ...(email && { email: t('byEmail') }),
    link: t('byLink'),
  };
  const form = useForm({
    saved: { way: Object.keys(options)[0] as Way },
    async submit({ way }) {
      const sent = await reply(
        api.POST('/api/v1/admin/members/{member_id}/documents/{doctype}/{doc_no}/send', {
          params: { path: { member_id, doctype: record.doctype, doc_no: record.doc_no } },
          body: { channel: way === 'link' ? null : way },
        }),
      );
      show(sent.document);
      setAddress(sent.invitation_url);
    },
  });

  if (address ?? !isSaved) {
    return (
      <div class="stack">
        <p role="status">
          {t(!address ? 'saveFirst' : form.values.way === 'link' ? 'passItOn' : 'onItsWay')}
        </p>
        {address && <Copyable text={address} />}
        <button class="button" onClick={close}>
          {kit('done')}
        </button>
      </div>
    );
  }
  return (
    <DialogForm form={form} action={t('send')} onDone={() => undefined}>
      <CardsField
        {...form.field('way')}
        label={t('invitation')}
        hint={t('invitationHint')}
        options={options}
        details={{ sms: phone_e164 ?? '', email: email ?? '', link: t('byLinkHelp') }}
      />
    </DialogForm>
  );
}
