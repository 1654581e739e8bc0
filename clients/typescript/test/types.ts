// Compiles only while the client's types agree with those generated from the OpenAPI document.

import type { components, webhooks } from '../../../web/src/api/generated.d.ts';
import type * as Ours from '../src/types.js';

type Api = components['schemas'];
type Fits<Given extends Wanted, Wanted> = [Given, Wanted];
type FieldsOf<Union> = Union extends unknown ? keyof Union : never;
type Sent = webhooks[keyof webhooks]['post']['requestBody']['content']['application/json'];

/** The API takes any language tag, although its schema lists six. */
type Request = Ours.CodeRequest & { language?: 'en' };

export type Checks = [
  Fits<Request, Api['OtpRequest']>,
  Fits<FieldsOf<Request>, keyof Api['OtpRequest'] & keyof Api['KeyedCodeRequest']>,
  Fits<Ours.ResendRequest, Api['OtpResend']>,
  Fits<keyof Ours.ResendRequest, keyof Api['OtpResend'] & keyof Api['KeyedResend']>,
  Fits<FieldsOf<Ours.MemberReference>, keyof Api['MemberReference']>,
  Fits<Api['CodeSent'], Ours.CodeSent>,
  Fits<Api['MemberSignedIn'] & Record<'member_token' | 'device_token', string>, Ours.SignedIn>,
  Fits<Api['CheckedSession'], Ours.Session>,
  Fits<Sent & { id: string }, Ours.WebhookEvent>,
];
