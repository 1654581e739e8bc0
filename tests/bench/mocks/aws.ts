// Just enough of three AWS services to answer at once.

import { randomUUID } from 'node:crypto';

import type { Handler } from '../support/http.ts';
import type { Mailbox } from './mailbox.ts';

const ARN_PREFIX = 'arn:aws:secretsmanager:us-east-1:123456789012:secret:';

export const secretArn = (name: string): string => ARN_PREFIX + name;

export function secretsManager(secrets: Record<string, string>): Handler {
  const entry = (id: string) => {
    const Name = id.replace(ARN_PREFIX, '');
    if (!(Name in secrets)) throw new Error(`There is no secret ${id}.`);
    return { ARN: secretArn(Name), Name, SecretString: secrets[Name] };
  };
  return (_, body, response) => {
    const asked = JSON.parse(body) as { SecretId: string } | { SecretIdList: string[] };
    const reply =
      'SecretId' in asked
        ? entry(asked.SecretId)
        : { SecretValues: asked.SecretIdList.map(entry), Errors: [] };
    response.setHeader('content-type', 'application/x-amz-json-1.1').end(JSON.stringify(reply));
  };
}

export function sns(mailbox: Mailbox): Handler {
  return (_, body, response) => {
    const form = new URLSearchParams(body);
    mailbox.deliver(form.get('PhoneNumber') ?? '', form.get('Message') ?? '');
    const result = `<PublishResult><MessageId>${randomUUID()}</MessageId></PublishResult>`;
    response.setHeader('content-type', 'text/xml').end(`<PublishResponse>${result}</PublishResponse>`);
  };
}

export interface SesEmail {
  Destination: { ToAddresses: [string] };
  Content: { Simple: { Body: { Text: { Data: string } } } };
}

export function ses(mailbox: Mailbox): Handler {
  return (_, body, response) => {
    const email = JSON.parse(body) as SesEmail;
    mailbox.deliver(email.Destination.ToAddresses[0], email.Content.Simple.Body.Text.Data);
    response.setHeader('content-type', 'application/json').end(JSON.stringify({ MessageId: randomUUID() }));
  };
}
