import { median, percentile } from '../support/numbers.ts';
import { heading, megabytes, ms, paragraph, table, times, verdict } from '../support/report.ts';

const TARGET = { timesNode: 10, timesNodeWithSms: 6, timesBare: 1.75, megabytes: 24 };

export interface Measured {
  name: string;
  starts: { ms: number; waitingMs: number; megabytes: number }[];
}

interface Variant {
  title: string;
  bare: Measured;
  ours: Measured[];
}

export function reportColdStarts(runs: number, nodes: Measured[], variants: Variant[]): void {
  heading('Cold start');
  paragraph(
    `From exec to the first reply at the Runtime API, over ${runs} interleaved starts of each.`,
    'The database, Secrets Manager and SNS are each behind TLS. The peers do one GetItem and fetch no secret.',
    '"Waiting" is the median time inside the database and the mocks, without handshakes, and is part of the total.',
    "Node.js trusts its built-in roots as well as AWS's.",
  );
  table(COLUMNS, nodes.map(figures));
  for (const { title, bare, ours } of variants) {
    paragraph(`${title}:`);
    table(COLUMNS, [bare, ...ours].map(figures));
    table(
      ['Function', 'Measure', 'Ours', 'Peer', 'Ratio', 'Target', 'Result'],
      ours.flatMap((it) => judge(it, nodes, bare)),
    );
  }
}

const COLUMNS = ['Program', 'Median', 'p90', 'Waiting', 'Peak memory'];

const durations = (program: Measured) => program.starts.map((start) => start.ms);
const typical = (program: Measured) => median(durations(program));
const peak = (program: Measured) => Math.max(...program.starts.map((start) => start.megabytes));

function figures(program: Measured): string[] {
  const waiting = median(program.starts.map((start) => start.waitingMs));
  return [
    program.name,
    ms(typical(program)),
    ms(percentile(durations(program), 90)),
    ms(waiting),
    megabytes(peak(program)),
  ];
}

function judge(ours: Measured, nodes: Measured[], bare: Measured): string[][] {
  const sendsSms = ours.name === 'request-otp';
  const [time, memory] = [typical(ours), peak(ours)];
  const wanted = sendsSms ? TARGET.timesNodeWithSms : TARGET.timesNode;
  const againstNode = nodes.map((node) => {
    const lead = typical(node) / time;
    return [
      node.name,
      ms(time),
      ms(typical(node)),
      `${times(lead)} as fast`,
      `${wanted}×`,
      verdict(lead >= wanted),
    ];
  });
  const lag = time / typical(bare);
  const bareTarget = sendsSms ? ['none', ''] : [`${TARGET.timesBare}×`, verdict(lag <= TARGET.timesBare)];
  const nodeMemory = Math.min(...nodes.map(peak));
  return [
    ...againstNode,
    [bare.name, ms(time), ms(typical(bare)), `${times(lag)} as long`, ...bareTarget],
    [
      'Memory, against Node.js',
      megabytes(memory),
      megabytes(nodeMemory),
      times(memory / nodeMemory),
      `${TARGET.megabytes} MB`,
      verdict(memory <= TARGET.megabytes),
    ],
  ].map((row) => [ours.name, ...row]);
}
