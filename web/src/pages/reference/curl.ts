import { jsonOf, rolesOf, type Route } from './document.ts';
import { outline, type Schemas } from './schema.ts';

const quoted = (text: string) => `'${text.replaceAll("'", `'\\''`)}'`;

/** A shell command for the route. What the reader must supply is a shell variable. */
export function curl(route: Route, all: Schemas, origin: string): string {
  const { method, path, parameters = [], requestBody } = route;
  const variable = (name: string) => `$${name.toUpperCase().replaceAll('-', '_')}`;
  const needed = (place: string) =>
    parameters.filter((it) => it.in === place && it.required).map((it) => it.name);
  const query = needed('query').map((name) => `${name}=${variable(name)}`);
  const address =
    origin +
    path.replace(/\{(\w+)\}/g, (_, name: string) => variable(name)) +
    (query[0] ? `?${query.join('&')}` : '');

  const lines = [`curl ${method === 'GET' ? '' : `-X ${method} `}"${address}"`];
  const [role] = rolesOf(route);
  if (role) lines.push(`-H "Authorization: Bearer ${role === 'api_key' ? '$API_KEY' : '$TOKEN'}"`);
  lines.push(...needed('header').map((name) => `-H "${name}: ${variable(name)}"`));
  const [mediaType] = Object.keys(requestBody?.content ?? {});
  if (mediaType) {
    const json = jsonOf(requestBody);
    const body = json && JSON.stringify(json.example ?? outline(json.schema ?? {}, all), null, 2);
    lines.push(`-H 'Content-Type: ${mediaType}'`, body ? `-d ${quoted(body)}` : '--data-binary "@$FILE"');
  }
  return lines.join(' \\\n  ');
}
