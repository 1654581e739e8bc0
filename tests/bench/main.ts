import { cold } from './measures/cold.ts';
import { cpu } from './measures/cpu.ts';
import { crash } from './measures/crash.ts';
import { load } from './measures/load.ts';
import { queues } from './measures/queues.ts';
import { scale } from './measures/scale.ts';
import { signins } from './measures/signins.ts';
import { readArguments, usage } from './options.ts';
import { cleanUp } from './support/cleanup.ts';
import { describeMachine } from './support/machine.ts';
import { keepScratch } from './support/paths.ts';
import { progress } from './support/report.ts';

const MEASURES = { cold, cpu, signins, load, scale, queues, crash };
const NAMES = Object.keys(MEASURES) as (keyof typeof MEASURES)[];

function argumentsOrExit() {
  try {
    return readArguments(NAMES);
  } catch (error) {
    console.error(`${(error as Error).message}\n\n${usage(NAMES)}`);
    process.exit(2);
  }
}

const { options, measures, help, checkOnly } = argumentsOrExit();
if (help) console.log(usage(NAMES));
if (help || checkOnly) process.exit(0);

// Exiting, unlike dying of a signal, ends the child processes.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(130));

describeMachine();
let failed = false;
for (const name of measures) {
  const began = performance.now();
  try {
    await MEASURES[name](options);
    progress(`${name} took ${Math.round((performance.now() - began) / 1000)} s`);
  } catch (error) {
    failed = true;
    console.log(`\n**${name} FAILED**: ${(error as Error).message}`);
    console.error(error, `\nLogs and data are kept in ${keepScratch()}`);
  }
  await cleanUp();
}
process.exit(failed ? 1 : 0);
