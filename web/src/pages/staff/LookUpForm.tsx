import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { api, reply } from '../../api/client.ts';
import { useText } from '../../i18n/text.ts';
import { useAction } from '../../lib/action.ts';
import { Field } from '../../ui/Field.tsx';
import { Form } from '../../ui/Form.tsx';
import type { Found } from './outcome.ts';
import { describeLookUpFailure } from './refusals.ts';
import { isCardCode } from './scan/card-code.ts';
import { staffText } from './text/index.ts';
import './tools.css';

interface Props {
  disabled: boolean;
  onFound: (found: Found) => void;
  /** A scanner typed a card's code into the field. */
  onScan: (readings: string[]) => void;
  onRefusal: (error: unknown) => void;
  onCancel: () => void;
}

export function LookUpForm({ disabled, onFound, onScan, onRefusal, onCancel }: Props) {
  const t = useText(staffText);
  const [contact, setContact] = useState('');
  const { busy, error, run } = useAction();
  /** Empty once the form has closed, after which a late answer must not cover the next customer's. */
  const frame = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => frame.current?.querySelector('input')?.focus(), []);

  async function find() {
    try {
      const found = await reply(api.POST('/api/v1/staff/look-up', { body: { contact } }));
      if (frame.current) onFound(found);
    } catch (failure) {
      onRefusal(failure);
      throw failure;
    }
  }

  return (
    <div ref={frame} class="look-up">
      <Form onSubmit={() => (isCardCode(contact) ? onScan([contact]) : run(find))}>
        <h2>{t('findMember')}</h2>
        <Field
          label={t('contact')}
          value={contact}
          onValue={setContact}
          error={error !== undefined && describeLookUpFailure(error)}
          inputMode="email"
          enterKeyHint="search"
          autocomplete="off"
          autocapitalize="none"
          spellcheck={false}
          required
        />
        <button class="button" aria-busy={busy} disabled={disabled}>
          {t('find')}
        </button>
        <button type="button" class="link" onClick={onCancel}>
          {t('cancel')}
        </button>
      </Form>
    </div>
  );
}
