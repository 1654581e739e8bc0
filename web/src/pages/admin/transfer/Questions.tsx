// What the import asks instead of guessing, beside the values that it is unsure of.

import type { ComponentChildren } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { Panel } from '../../../console/layout.tsx';
import { useText } from '../../../i18n/text.ts';
import {
  type Choices,
  CONSENTS,
  decide,
  type Field,
  type Layout,
  openQuestions,
  type Question,
} from './choices.ts';
import type { Preview } from './preview.ts';
import { transferText } from './text/index.ts';

export function Questions({ layout, preview: { choices, change } }: { layout: Layout; preview: Preview }) {
  const t = useText(transferText);
  const list = useRef<HTMLDivElement>(null);
  const [hasAnswered, setAnswered] = useState(false);
  const open = openQuestions(layout, choices);
  if (open.length === 0 && !hasAnswered) return null;

  function answer(answered: Choices) {
    change(answered);
    setAnswered(true);
    // The button that was pressed goes away with its question.
    list.current?.focus({ preventScroll: true });
  }
  return (
    <Panel title={t('questions')} detail={t('questionsHelp')}>
      <div class="questions" ref={list} tabIndex={-1}>
        {open.map((question) => (
          <OneQuestion key={JSON.stringify(question)} {...{ question, layout, choices, answer }} />
        ))}
        {open.length === 0 && (
          <p class="notice good" role="status">
            {t('allAnswered')}
          </p>
        )}
      </div>
    </Panel>
  );
}

interface Props {
  question: Question;
  layout: Layout;
  choices: Choices;
  answer: (change: Choices) => void;
}

function subjectOf(field: Field) {
  if (field === 'phone' || field === 'other_phone') return 'phone';
  if (field === 'email' || field === 'other_email') return 'email';
  if (field === 'stamps' || field === 'points' || field === 'rewards') return 'balance';
  return CONSENTS.includes(field) ? 'consent' : 'other';
}

function OneQuestion({ question, layout, choices, answer }: Props) {
  const t = useText(transferText);
  const { doubt, columns, fields, required } = question;
  const [field] = fields;
  const subject = field && subjectOf(field);
  const isChoice = field !== undefined && columns.length > 1;
  const headingOf = (index: number) => layout.columns[index]?.heading || t('column', { number: index + 1 });
  const button = (label: string, change: Choices) => (
    <button key={label} class="button secondary" onClick={() => answer(change)}>
      {label}
    </button>
  );
  const labelOf = (it: Field) => {
    if (!CONSENTS.includes(it)) return t('useAs', { field: t(`field_${it}`) });
    return t(it.endsWith('opt_out') ? 'yesIsOptOut' : 'yesIsConsent');
  };

  let title = t('ask_sheets');
  let buttons: ComponentChildren = [
    ...layout.sheets.map((sheet) => button(sheet, { sheet })),
    button(t('allSheets'), { sheet: null, all_sheets: true }),
  ];
  if (doubt === 'date_order') {
    title = t('ask_date_order');
    buttons = (['day_first', 'month_first'] as const).map((order) => button(t(order), { date_order: order }));
  } else if (subject) {
    title = isChoice ? t('ask_which', { field: t(`field_${field}`) }) : t(`ask_${subject}`);
    buttons = [
      ...(isChoice ? [] : fields.map((it) => button(labelOf(it), decide(choices, columns[0], it)))),
      button(t(isChoice ? 'noneOfThem' : 'leaveItOut'), decide(choices, undefined, null, columns)),
    ];
  }
  const opensAccount = subject === 'phone' || subject === 'email';
  const notes = [t(`why_${doubt}`), opensAccount && t('opensAccount'), !required && t('optional')];
  return (
    <fieldset>
      <legend>{title}</legend>
      <p class="muted small">{notes.filter(Boolean).join(' ')}</p>
      {columns.length > 0 && (
        <div class="answers">
          {columns.map((index) => (
            <div key={index} class="answer">
              <p>
                <strong>
                  <bdi>{headingOf(index)}</bdi>
                </strong>
                <br />
                {layout.columns[index]?.samples.join(' · ')}
              </p>
              {isChoice &&
                button(t('useColumn', { heading: headingOf(index) }), decide(choices, index, field, columns))}
            </div>
          ))}
        </div>
      )}
      <div class="actions">{buttons}</div>
    </fieldset>
  );
}
