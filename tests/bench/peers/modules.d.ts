// The little of each peer that is used here, so that lint and typecheck pass without the peers installed.

declare module '@aws-sdk/client-dynamodb' {
  type Item = Record<string, { S?: string }>;
  export class GetItemCommand {
    constructor(input: { TableName?: string; Key: Item });
    input: unknown;
  }
  export class DynamoDBClient {
    send(command: GetItemCommand): Promise<{ Item?: Item }>;
  }
}

declare module 'better-sqlite3' {
  export default class Database {
    constructor(file: string);
    pragma(statement: string): unknown;
  }
}

declare module 'better-auth' {
  export function betterAuth(options: object): object;
}

declare module 'better-auth/db/migration' {
  export function getMigrations(options: object): Promise<{ runMigrations: () => Promise<void> }>;
}

declare module 'better-auth/node' {
  export function toNodeHandler(auth: object): import('node:http').RequestListener;
}

declare module 'better-auth/plugins/email-otp' {
  export function emailOTP(options: {
    sendVerificationOTP: (message: { email: string; otp: string }) => Promise<void>;
  }): object;
}
