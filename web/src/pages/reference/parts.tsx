import { Fragment } from 'preact';
import { useState } from 'preact/hooks';
import type { Route, Schema } from './document.ts';
import { type Schemas, shapeOf, typeName } from './schema.ts';
import { t } from './text/index.ts';

/** The document's descriptions use no Markdown but paragraphs and `code`. */
export function Prose({ text = '' }: { text?: string }) {
  const paragraphs = text.split('\n\n').filter(Boolean);
  return (
    <>
      {paragraphs.map((paragraph) => (
        <p key={paragraph}>
          {paragraph.split('`').map((part, place) => (place % 2 ? <code key={place}>{part}</code> : part))}
        </p>
      ))}
    </>
  );
}

export function Method({ route: { method, isWebhook } }: { route: Route }) {
  const name = isWebhook ? 'EVENT' : method;
  return <span class={`method ${name.toLowerCase()}`}>{name}</span>;
}

export function Sample({ title, value }: { title: string; value: unknown }) {
  const [copied, setCopied] = useState(false);
  const text = typeof value === 'string' ? value : JSON.stringify(value, null, 2);
  return (
    <figure>
      <figcaption>
        {title}
        {isSecureContext && (
          <button
            onClick={() => void navigator.clipboard.writeText(text).then(() => setCopied(true))}
            onBlur={() => setCopied(false)}
          >
            {t(copied ? 'copied' : 'copy')}
          </button>
        )}
      </figcaption>
      <pre>{text}</pre>
    </figure>
  );
}

interface FieldProps {
  name: string;
  schema: Schema;
  all: Schemas;
  required?: boolean;
  /** Where a parameter goes. */
  place?: string;
}

export function Field({ name, schema, all, required, place }: FieldProps) {
  const [opened, setOpened] = useState(false);
  const shape = shapeOf(schema, all);
  const inner = shape.items ? shapeOf(shape.items, all) : shape;
  const choices = [inner, ...(inner.oneOf ?? []).map((choice) => shapeOf(choice, all))];
  const values = choices.flatMap((choice) => choice.enum ?? []).map(String);
  const objects = choices.filter((choice) => choice.properties);
  return (
    <li>
      <p class="signature">
        <strong>{name}</strong>
        <span class="muted">{[typeName(schema, all), place].filter(Boolean).join(', in ')}</span>
        {required && <span class="required">{t('required')}</span>}
      </p>
      <Prose text={shape.description} />
      {values.length > 0 && (
        <p>
          {t('oneOf')}
          {values.map((value) => (
            <Fragment key={value}>
              {' '}
              <code>{value}</code>
            </Fragment>
          ))}
        </p>
      )}
      {objects.length > 0 && (
        // Drawn only once opened, since a schema may hold itself.
        <details onToggle={() => setOpened(true)}>
          <summary>{t('fields', { name })}</summary>
          {opened && objects.map((object, index) => <Fields key={index} schema={object} all={all} />)}
        </details>
      )}
    </li>
  );
}

/** Required fields come first, then those that the example uses. */
export function Fields({ schema, all, example }: { schema: Schema; all: Schemas; example?: unknown }) {
  const { properties = {}, required = [] } = shapeOf(schema, all);
  return (
    <ul class="fields">
      {[...new Set([...required, ...Object.keys(example ?? {}), ...Object.keys(properties)])].map((name) => (
        <Field
          key={name}
          name={name}
          schema={properties[name] ?? {}}
          all={all}
          required={required.includes(name)}
        />
      ))}
    </ul>
  );
}
