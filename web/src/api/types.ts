// Names for the generated types that pages share.

import type { components, paths } from './generated.d.ts';

export type Schemas = components['schemas'];

type Json<Response> = Response extends { content: { 'application/json': infer Body } } ? Body : never;

/** The body that `Method Path` answers with 200. */
export type Reply<Path extends keyof paths, Method extends keyof paths[Path]> = paths[Path][Method] extends {
  responses: { 200: infer Response };
}
  ? Json<Response>
  : never;

export type Vendor = Reply<'/api/v1/vendors/{slug}/public', 'get'>;
export type Branding = Vendor['branding'];
export type Program = NonNullable<Vendor['program']>;
export type CardReply = Reply<'/api/v1/me/card', 'get'>;
export type Card = NonNullable<CardReply['card']>;
export type ErrorDetail = Schemas['ErrorDetail'];
export type Reward = Schemas['Reward'];
