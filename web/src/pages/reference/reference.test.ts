import { expect, test } from 'vitest';
import published from '../../../../docs/openapi.json?raw';
import { curl } from './curl.ts';
import { type ApiDocument, grouped, jsonOf, routesOf } from './document.ts';
import { shapeOf, typeName } from './schema.ts';

const api = JSON.parse(published) as ApiDocument;
const { schemas } = api.components;
const routes = routesOf(api);

function route(id: string) {
  const found = routes.find(({ operationId }) => operationId === id);
  if (!found) throw new Error(`No route ${id}`);
  return found;
}

test('every route is listed once, has a summary, and has a command that the reader can complete', () => {
  expect(grouped(api, routes).flatMap(([, members]) => members)).toHaveLength(routes.length);
  expect(routes.filter(({ summary }) => !summary)).toEqual([]);
  for (const each of routes) expect(curl(each, schemas, '')).not.toMatch(/undefined|\{\w+\}/);
});

test('a command carries the key, the required header and the example', () => {
  expect(curl(route('post_stamp'), schemas, 'https://cards.example.com').split(' \\\n  ')).toEqual([
    'curl -X POST "https://cards.example.com/api/v1/integrations/stamps"',
    '-H "Authorization: Bearer $API_KEY"',
    '-H "Idempotency-Key: $IDEMPOTENCY_KEY"',
    "-H 'Content-Type: application/json'",
    `-d '{\n  "member": {\n    "external_id": "c-1042"\n  }\n}'`,
  ]);
});

test('a schema made of parts reads as one list of typed fields', () => {
  const { properties = {} } = shapeOf(
    jsonOf(route('upsert_appointment').responses[200])?.schema ?? {},
    schemas,
  );
  const types = ['appointment_id', 'ends_at', 'external_id'].map((name) =>
    typeName(properties[name] ?? {}, schemas),
  );
  expect(types).toEqual(['uuid', 'date-time or null', 'string or null']);
});
