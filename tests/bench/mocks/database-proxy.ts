import { type Handler, overHttp } from '../support/http.ts';
import { sum } from '../support/numbers.ts';

interface Request {
  RequestItems?: Record<string, { Keys: unknown[] }>;
  TransactItems?: unknown[];
}

/** Keys asked for count whether or not they exist, and a query counts what it looked at. */
function itemsRead(action: string, request: string, reply: string): number {
  const asked = () => JSON.parse(request) as Request;
  switch (action) {
    case 'GetItem':
      return 1;
    case 'BatchGetItem':
      return sum(Object.values(asked().RequestItems ?? {}).map((table) => table.Keys.length));
    case 'TransactGetItems':
      return asked().TransactItems?.length ?? 0;
    case 'Query':
    case 'Scan':
      return (JSON.parse(reply) as { ScannedCount: number }).ScannedCount;
    default:
      return 0;
  }
}

export interface DatabaseUse {
  calls: number;
  itemsRead: number;
}

/** Passes calls on to the embedded DynamoDB, and adds them to `use`. */
export function databaseProxy(port: number, use: DatabaseUse): Handler {
  const database = overHttp(port);
  return async ({ headers }, body, response) => {
    const reply = await database({ method: 'POST', path: '/', headers, body });
    const action = String(headers['x-amz-target']).replace(/.*\./, '');
    use.calls++;
    if (reply.status === 200) use.itemsRead += itemsRead(action, body, reply.body);
    response.statusCode = reply.status;
    response.setHeader('content-type', 'application/x-amz-json-1.0').end(reply.body);
  };
}
