// As much of OpenAPI 3.1 as our own document uses.

export interface Schema {
  $ref?: string;
  type?: string | string[];
  format?: string;
  description?: string;
  enum?: unknown[];
  properties?: Record<string, Schema>;
  required?: string[];
  items?: Schema;
  allOf?: Schema[];
  oneOf?: Schema[];
  minLength?: number;
  maxLength?: number;
}

export interface Body {
  description?: string;
  content?: Record<string, { schema?: Schema; example?: unknown }>;
}

interface Operation {
  operationId: string;
  summary?: string;
  description?: string;
  tags: string[];
  security?: Record<string, unknown>[];
  parameters?: { name: string; in: string; required?: boolean; description?: string; schema: Schema }[];
  requestBody?: Body;
  responses: Record<string, Body>;
}

type Paths = Record<string, Record<string, Operation>>;

export interface ApiDocument {
  info: { title: string; description: string; version: string };
  tags: { name: string; description?: string }[];
  paths: Paths;
  webhooks: Paths;
  components: { schemas: Record<string, Schema> };
}

export interface Route extends Operation {
  method: string;
  /** For a webhook, the event's type. */
  path: string;
  isWebhook: boolean;
}

export const DOCUMENT_PATH = '/api/v1/openapi.json';

export function routesOf({ paths, webhooks }: ApiDocument): Route[] {
  const list = (all: Paths, isWebhook: boolean) =>
    Object.entries(all).flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, it]) => ({
        ...it,
        method: method.toUpperCase(),
        path,
        isWebhook,
      })),
    );
  return [...list(webhooks, true), ...list(paths, false)];
}

/** By tag: first those that the document describes, which are an app's, then webhooks, then the consoles'. */
export function grouped({ tags }: ApiDocument, routes: Route[]): [tag: string, routes: Route[]][] {
  const names = new Set([...tags.map(({ name }) => name), ...routes.flatMap((route) => route.tags)]);
  return [...names]
    .map((name): [string, Route[]] => [name, routes.filter((route) => route.tags.includes(name))])
    .filter(([, members]) => members.length > 0);
}

export function matches({ method, path, summary = '', operationId, tags }: Route, typed: string): boolean {
  const text = [method, path, summary, operationId, ...tags].join(' ').toLowerCase();
  return typed
    .toLowerCase()
    .split(/\s+/)
    .every((word) => text.includes(word));
}

export function rolesOf({ security = [] }: Route): string[] {
  return security.flatMap((roles) => Object.keys(roles));
}

export function jsonOf(body: Body | undefined) {
  return body?.content?.['application/json'];
}
