import { parseArgs } from 'node:util';

const FLAGS = {
  runs: [30, 'cold: starts of each program'],
  'sign-ins': [1000, 'cpu: sign-ins measured, after half as many to warm up'],
  accounts: [1000, 'signins: accounts that take turns'],
  'sign-in-seconds': [8, 'signins: length of each run'],
  staff: [60, 'load: staff who take turns'],
  rate: [10, 'load: stamps a second in the steady run'],
  'load-seconds': [300, 'load: length of the steady run'],
  'top-rate': [800, 'load: the highest step to try'],
  'step-seconds': [6, 'load: length of each step'],
  'few-members': [10_000, 'scale: the smaller vendor'],
  'many-members': [100_000, 'scale: the larger vendor'],
  'few-visits': [10, 'scale: the shorter history'],
  'many-visits': [1000, 'scale: the longer history'],
  samples: [60, 'scale: visits timed at each size, at most 90'],
  deliveries: [1000, 'queues: webhook deliveries that get no answer'],
  'import-rows': [100_000, 'queues: rows of the import'],
  kills: [50, 'crash: times the server is killed'],
  seed: [1, 'crash: chooses the moments'],
} as const;

export type Options = Record<keyof typeof FLAGS, number>;

export function usage(measures: string[]): string {
  const flags = Object.entries(FLAGS).map(
    ([name, [value, meaning]]) => `  ${`--${name} ${value}`.padEnd(24)}${meaning}`,
  );
  return [`Usage: scripts/bench [${measures.join('|')}]... [flags]`, '', ...flags].join('\n');
}

export function readArguments<Measure extends string>(known: Measure[]) {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      ...Object.fromEntries(Object.keys(FLAGS).map((name) => [name, { type: 'string' } as const])),
      help: { type: 'boolean' },
      'check-flags': { type: 'boolean' },
    },
  });
  const given: Record<string, unknown> = values;
  const numbers = Object.entries(FLAGS).map(([name, [fallback]]) => {
    const value = Number(given[name] ?? fallback);
    if (!Number.isInteger(value) || value < 1) throw new Error(`--${name} takes a whole number from 1 up.`);
    return [name, value];
  });
  const options = Object.fromEntries(numbers) as Options;
  // One member signs in for each sample, and no vendor may allow more than 100 codes an hour.
  if (options.samples > 90) throw new Error('--samples takes at most 90.');

  const named = positionals.map((name) => {
    const measure = known.find((it) => it === name);
    if (!measure) throw new Error(`There is no measure called ${name}.`);
    return measure;
  });
  return {
    options,
    measures: named.length ? named : known,
    help: values.help,
    checkOnly: values['check-flags'],
  };
}
