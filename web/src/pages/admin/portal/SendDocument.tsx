import { useState } from 'preact/hooks';
import { api, detailOf, reply } from '../../../api/client.ts';
import type { Schemas } from '../../../api/types.ts';
import { Copyable } from '../../../console/ActionButton.tsx';
import { DialogForm, useClose } from '../../../console/Dialog.tsx';
import { CardsField } from '../../../console/form/choices.tsx';
import { useForm } from '../../../console/form/state.ts';
import { consoleText } from '../../../console/text/index.ts';
import { translator, useText } from '../../../i18n/text.ts';
import { emailText } from '../email/text/index.ts';
import { offers } from '../limits/budgets.ts';
import { AddChannel } from '../limits/remedies.tsx';
import type { Member } from '../members/member.ts';
import { useShop } from '../shop.ts';
import { clientsText } from './text/index.ts';

const CHANNELS = ['sms', 'email'] as const;

type Way = (typeof CHANNELS)[number] | 'link';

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
  const { settings } = useShop();
  const addresses = { sms: phone_e164, email };
  const held = CHANNELS.filter(
    (channel) => addresses[channel] && settings.available_channels.includes(channel),
  );
  const usable = held.find((channel) => offers(settings, channel));
  const options = {
    ...(held.includes('sms') && { sms: t('bySms') }),
    ...(held.includes('email') && { email: t('byEmail') }),
    link: t('byLink'),
  };
  const form = useForm<{ way: Way }>({
    saved: { way: usable ?? held[0] ?? 'link' },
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
  // A link that is passed on by hand needs any one of the member's addresses to sign in.
  const { way } = form.values;
  const needed = way === 'link' ? (usable ?? held[0]) : way;
  function describe(error: unknown) {
    const { reason } = detailOf(error);
    if (reason?.startsWith('email_')) return translator(emailText)('notEmailed');
    return reason === 'channel_not_allowed' && t('notSent');
  }
  return (
    <DialogForm form={form} action={t('send')} onDone={() => undefined} describe={describe}>
      <CardsField
        {...form.field('way')}
        label={t('invitation')}
        hint={t('invitationHint')}
        options={options}
        details={{ sms: phone_e164 ?? '', email: email ?? '', link: t('byLinkHelp') }}
      />
      {!(needed && offers(settings, needed)) && (
        <div class="notice warning">
          <p>{t(needed ? `noSignInBy_${needed}` : 'noAddress')}</p>
          {needed && <AddChannel channel={needed} />}
        </div>
      )}
    </DialogForm>
  );
}
