import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';

import { afterMeasure } from './cleanup.ts';
import { scratchFolder } from './paths.ts';

export type Environment = Record<string, string>;

/** Linux reports CPU time in hundredths of a second, whatever the kernel's own tick. */
const MS_PER_TICK = 10;
/** A shell says that it is ready, waits for a line, and becomes the program. */
const GATE = 'echo >&3; read -r _ && exec "$@" 3>&-';

const running = new Set<ChildProcess>();
process.prependListener('exit', () => running.forEach((child) => child.kill('SIGKILL')));

/** A process of ours. It inherits no environment, and writes its output to a file. */
export class Child {
  readonly exited: Promise<number | null>;

  private constructor(
    private readonly name: string,
    private readonly process: ChildProcess,
    private readonly log: string,
  ) {
    running.add(process);
    this.exited = new Promise((resolve) => process.on('exit', resolve));
    process.on('exit', () => running.delete(process));
    afterMeasure(() => this.kill());
  }

  /** Forks now and runs on `release`, so that a timed start leaves out the forking of this large process. */
  static async held(command: string[], env: Environment): Promise<Child> {
    const name = basename(command[0] ?? '');
    const cwd = scratchFolder(name);
    const log = join(cwd, 'output.log');
    const output = openSync(log, 'a');
    const shell = spawn('/bin/sh', ['-c', GATE, 'sh', ...command], {
      cwd,
      env,
      stdio: ['pipe', output, output, 'pipe'],
    });
    closeSync(output);
    const child = new Child(name, shell, log);
    await once(shell.stdio[3] as Readable, 'data');
    return child;
  }

  static async start(command: string[], env: Environment): Promise<Child> {
    const child = await Child.held(command, env);
    child.release();
    return child;
  }

  release(): void {
    this.process.stdin?.end('\n');
  }

  get alive(): boolean {
    return running.has(this.process);
  }

  async kill(signal: NodeJS.Signals = 'SIGKILL'): Promise<void> {
    this.process.kill(signal);
    await this.exited;
  }

  failure(what: string): Error {
    return new Error(
      `${this.name} ${what}. Its last output:\n${readFileSync(this.log, 'utf8').slice(-2000)}`,
    );
  }

  /** Waits for `pattern` in the output, and returns its first group. */
  async printed(pattern: RegExp): Promise<string> {
    const deadline = performance.now() + 60_000;
    while (this.alive && performance.now() < deadline) {
      const found = pattern.exec(readFileSync(this.log, 'utf8'))?.[1];
      if (found) return found;
      await sleep(10);
    }
    throw this.failure(`did not print ${pattern.source}`);
  }

  /** User and system time of all its threads. */
  cpuMs(): number {
    const stat = this.proc('stat');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return (Number(fields[11]) + Number(fields[12])) * MS_PER_TICK;
  }

  /** VmHWM, or 0 once the process has ended. */
  peakMegabytes(): number {
    return Number(/VmHWM:\s+(\d+)/.exec(this.alive ? this.proc('status') : '')?.[1] ?? 0) / 1024;
  }

  private proc(file: string): string {
    return readFileSync(`/proc/${String(this.process.pid)}/${file}`, 'utf8');
  }
}
