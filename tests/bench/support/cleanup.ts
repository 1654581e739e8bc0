type Step = () => unknown;

const steps: Step[] = [];

/** Runs `step` when the current measure ends, so that nothing of it slows the next. */
export function afterMeasure(step: Step): void {
  steps.push(step);
}

export async function cleanUp(): Promise<void> {
  for (const step of steps.splice(0).reverse()) await step();
}
