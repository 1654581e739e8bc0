// A Node.js function that does one GetItem. Its runtime loop is lighter than the one Lambda supplies.

import { type IncomingMessage, request } from 'node:http';

import { DynamoDBClient, GetItemCommand } from '@aws-sdk/client-dynamodb';

const { AWS_LAMBDA_RUNTIME_API = '', TABLE_NAME, ITEM_PK, ITEM_SK } = process.env;
const client = new DynamoDBClient();

function runtimeApi(path: string, body?: string): Promise<IncomingMessage> {
  const url = `http://${AWS_LAMBDA_RUNTIME_API}/2018-06-01/runtime/invocation/${path}`;
  return new Promise((resolve, reject) => {
    request(url, { method: body ? 'POST' : 'GET' }, (reply) => reply.on('end', () => resolve(reply)).resume())
      .on('error', reject)
      .end(body);
  });
}

async function answerEvents(): Promise<never> {
  for (;;) {
    const id = String((await runtimeApi('next')).headers['lambda-runtime-aws-request-id']);
    const Key = { pk: { S: ITEM_PK }, sk: { S: ITEM_SK } };
    const { Item } = await client.send(new GetItemCommand({ TableName: TABLE_NAME, Key }));
    const body = JSON.stringify({ pk: Item?.pk?.S });
    await runtimeApi(`${id}/response`, JSON.stringify({ statusCode: 200, body }));
  }
}

void answerEvents();
