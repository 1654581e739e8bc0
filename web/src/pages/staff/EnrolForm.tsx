import { useState } from 'preact/hooks';
import { useText } from '../../i18n/text.ts';
import { Field } from '../../ui/Field.tsx';
import { Form } from '../../ui/Form.tsx';
import { isCardCode } from './scan/card-code.ts';
import { staffText } from './text/index.ts';
import './tools.css';

interface Props {
  disabled: boolean;
  onEnrol: (name: string) => void;
  /** A scanner typed a card's code into the field. */
  onScan: (readings: string[]) => void;
  onCancel: () => void;
}

/** For a printed card that is still blank. */
export function EnrolForm({ disabled, onEnrol, onScan, onCancel }: Props) {
  const t = useText(staffText);
  const [name, setName] = useState('');
  return (
    <div class="look-up" data-unfinished>
      <Form onSubmit={() => (isCardCode(name) ? onScan([name]) : onEnrol(name))}>
        <h2>{t('newCard')}</h2>
        <p class="muted small">{t('newCardHelp')}</p>
        <Field label={t('theirName')} value={name} onValue={setName} maxLength={100} autocomplete="off" />
        <button class="button" disabled={disabled}>
          {t('enrol')}
        </button>
        <button type="button" class="link" onClick={onCancel}>
          {t('cancel')}
        </button>
      </Form>
    </div>
  );
}
