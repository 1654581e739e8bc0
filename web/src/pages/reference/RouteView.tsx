import type { ComponentChildren } from 'preact';
import { curl } from './curl.ts';
import { type Body, jsonOf, rolesOf, type Route } from './document.ts';
import { Field, Fields, Method, Prose, Sample } from './parts.tsx';
import type { Schemas } from './schema.ts';
import { t } from './text/index.ts';

export function RouteView({ route, all }: { route: Route; all: Schemas }) {
  const { summary, description, path, isWebhook, parameters = [], requestBody, responses } = route;
  const { default: failure, ...replies } = responses;
  const { example } = jsonOf(requestBody) ?? {};
  const call = isWebhook ? (
    <Sample title={t('example')} value={example} />
  ) : (
    <Sample
      title={t(example || !requestBody ? 'example' : 'outline')}
      value={curl(route, all, location.origin)}
    />
  );
  return (
    <>
      <h1 tabIndex={-1}>{summary}</h1>
      <p class="address">
        <Method route={route} /> <code>{path}</code>
      </p>
      <Prose text={description} />
      <Prose text={isWebhook ? t('sentToYou') : `${t('callers')} ${callers(route)}.`} />

      <Split aside={call}>
        {parameters.length > 0 && (
          <>
            <h2>{t('parameters')}</h2>
            <ul class="fields">
              {parameters.map(({ name, schema, required, in: place, description: about }) => (
                <Field
                  key={name}
                  {...{ name, required, place, all }}
                  schema={about ? { ...schema, description: about } : schema}
                />
              ))}
            </ul>
          </>
        )}
        {requestBody && <BodyView title={t('request')} body={requestBody} all={all} />}
      </Split>
      {Object.entries(replies).map(([status, body]) => (
        <Split key={status} aside={<ExampleOf body={body} />}>
          <BodyView title={t('reply', { status })} body={body} all={all} />
        </Split>
      ))}
      {failure && (
        <Split aside={<ExampleOf body={failure} />}>
          <h2>{t('failure')}</h2>
          <a href="#errors">{t('seeErrors')}</a>
        </Split>
      )}
    </>
  );
}

function callers(route: Route) {
  const roles = rolesOf(route).map((role) => `\`${role}\``);
  return roles.join(', ') || t('anyone');
}

function Split({ aside, children }: { aside: ComponentChildren; children: ComponentChildren }) {
  return (
    <div class="split">
      <div class="stack">{children}</div>
      {aside}
    </div>
  );
}

function ExampleOf({ body }: { body: Body }) {
  const example = jsonOf(body)?.example;
  return example === undefined ? null : <Sample title={t('example')} value={example} />;
}

function BodyView({ title, body, all }: { title: string; body: Body; all: Schemas }) {
  const { schema, example } = jsonOf(body) ?? {};
  const types = Object.keys(body.content ?? {}).filter((type) => type !== 'application/json');
  return (
    <>
      <h2>{title}</h2>
      <Prose text={body.description} />
      {types.length > 0 && <Prose text={t('sentAs', { types: types.join('`, `') })} />}
      {schema && <Fields {...{ schema, all, example }} />}
    </>
  );
}
