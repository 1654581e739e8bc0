import { randomUUID } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import type { ServerResponse } from 'node:http';

import { Child, type Environment } from '../support/child.ts';
import { type Reply, TIME_LIMIT_MS, serve } from '../support/http.ts';

/** One function process behind a Lambda Runtime API of its own. The first event starts it. */
export class Instance {
  /** From the last event's arrival, and so for the first from the process's start, to its reply. */
  lastMs = NaN;
  private started = false;
  private event?: string;
  private poll?: ServerResponse;
  private readonly replies = new EventEmitter();
  child!: Child;

  static async prepare(command: string[], env: Environment): Promise<Instance> {
    const instance = new Instance();
    const api = await serve((request, body, response) => instance.handle(request.url ?? '', body, response));
    instance.child = await Child.held(command, {
      ...env,
      AWS_LAMBDA_RUNTIME_API: api.host,
      AWS_LAMBDA_FUNCTION_NAME: 'bench',
      AWS_LAMBDA_FUNCTION_VERSION: '$LATEST',
      AWS_LAMBDA_FUNCTION_MEMORY_SIZE: '256',
      AWS_LAMBDA_LOG_GROUP_NAME: 'bench',
      AWS_LAMBDA_LOG_STREAM_NAME: 'bench',
    });
    void instance.child.exited.then(() => instance.fail('ended'));
    return instance;
  }

  async invoke(event: unknown): Promise<Reply> {
    if (!this.child.alive) throw this.child.failure('has ended');
    const replied = once(this.replies, 'reply') as Promise<[string, number]>;
    const timer = setTimeout(() => this.fail('did not reply'), TIME_LIMIT_MS);
    this.event = JSON.stringify(event);
    const began = performance.now();
    if (!this.started) this.child.release();
    this.started = true;
    this.handOver();

    const [text, ended] = await replied.finally(() => clearTimeout(timer));
    this.lastMs = ended - began;
    const { statusCode, body } = JSON.parse(text) as { statusCode: number; body: string };
    return { status: statusCode, body };
  }

  private handle(path: string, body: string, response: ServerResponse): void {
    if (path.endsWith('/invocation/next')) {
      this.poll = response;
      this.handOver();
      return;
    }
    if (path.endsWith('/response')) this.replies.emit('reply', body, performance.now());
    else this.fail(`reported ${body}`);
    response.writeHead(202, { 'content-length': 0 }).end();
  }

  private handOver(): void {
    if (!this.poll || !this.event) return;
    this.poll.setHeader('content-type', 'application/json');
    this.poll.setHeader('lambda-runtime-aws-request-id', randomUUID());
    this.poll.setHeader('lambda-runtime-deadline-ms', Date.now() + TIME_LIMIT_MS);
    this.poll.setHeader(
      'lambda-runtime-invoked-function-arn',
      'arn:aws:lambda:us-east-1:123456789012:function:bench',
    );
    this.poll.end(this.event);
    this.poll = this.event = undefined;
  }

  private fail(what: string): void {
    if (this.replies.listenerCount('reply')) this.replies.emit('error', this.child.failure(what));
  }
}
