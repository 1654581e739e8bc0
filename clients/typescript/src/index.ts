export { BrowserClient, type BrowserOptions, type OpenedLink } from './browser.js';
export { Client } from './client.js';
export { type Options, RegularsError } from './http.js';
export { ServerClient, type ServerOptions } from './server.js';
export type * from './types.js';
export { verifyWebhook, WebhookError, type WebhookHeaders } from './webhook.js';
