import { api } from '../../api/client.ts';
import { memberReply } from '../../app/session.ts';
import { language } from '../../i18n/language.ts';
import { useText } from '../../i18n/text.ts';
import { useAction } from '../../lib/action.ts';
import { useDraft } from '../../lib/draft.ts';
import { remembered } from '../../lib/storage.ts';
import { Form } from '../../ui/Form.tsx';
import { ErrorText } from '../../ui/Message.tsx';
import { CodeStep } from '../join/CodeStep.tsx';
import { type Contact, contactBody } from '../join/contact.ts';
import { placeError } from '../join/errors.ts';
import { ContactField } from '../join/fields.tsx';
import { type SentCode, sentCode, useKeptStep } from '../join/sent-code.ts';
import { joinText } from '../join/text/index.ts';
import { Cancel } from './parts.tsx';
import type { TaskProps } from './task.ts';
import { accountText } from './text/index.ts';

export function ChangeContact({ vendor, member, by, recently, onDone }: TaskProps & { by: Contact['by'] }) {
  const t = useText(accountText);
  const join = useText(joinText);
  const [step, setStep] = useKeptStep(remembered<{ contact: Contact; sent: SentCode }>(`member:new-${by}`));
  const [contact, edit] = useDraft(step?.contact ?? { by, country: vendor.country, phone: '', email: '' });
  const { busy, error, run } = useAction();
  const { errorAt, formError } = placeError(error, ['phone_e164', 'email']);

  async function send() {
    const body = { ...contactBody(contact), language: language.get() };
    const sent = await recently(() => memberReply(api.POST('/api/v1/me/contact/request', { body })));
    setStep({ contact, sent: sentCode(sent) });
  }

  if (step) {
    return (
      <CodeStep
        key={step.sent.id}
        sent={step.sent}
        verify={async (otp_code) => {
          const body = { otp_id: step.sent.id, otp_code };
          const updated = await memberReply(api.POST('/api/v1/me/contact/verify', { body }));
          setStep(undefined);
          onDone(updated.member, 'contactSaved');
        }}
        renew={send}
        onChange={(sent) => setStep({ contact, sent })}
        onBack={() => setStep(undefined)}
      />
    );
  }

  const held = by === 'phone' ? member.phone_e164 : member.email;
  return (
    <Form onSubmit={() => run(send)}>
      <h2>{t(`${held ? 'change' : 'add'}_${by}`)}</h2>
      <p class="muted">{t('contactHelp')}</p>
      <ContactField value={contact} edit={edit} errorAt={errorAt} />
      <ErrorText>{formError}</ErrorText>
      <button class="button" aria-busy={busy}>
        {join(busy ? 'sending' : 'sendCode')}
      </button>
      <Cancel />
    </Form>
  );
}
