import assert from 'node:assert/strict';

/** By nearest rank. */
export function percentile(values: number[], percent: number): number {
  const value = values.toSorted((a, b) => a - b)[Math.ceil((values.length * percent) / 100) - 1];
  assert(value !== undefined, 'Nothing was measured.');
  return value;
}

export const median = (values: number[]): number => percentile(values, 50);

export const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

export const range = (length: number): number[] => Array.from({ length }, (_, index) => index);

/** The item whose turn it is, going round and round. */
export function inTurn<Item>(items: readonly Item[], turn: number): Item {
  const item = items[turn % items.length];
  assert(item !== undefined, 'There is nothing to choose from.');
  return item;
}

/** Does `work` for each index below `count`, `width` at a time. */
export async function several<Result>(
  count: number,
  width: number,
  work: (index: number) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  let next = 0;
  const worker = async () => {
    for (let index = next++; index < count; index = next++) results[index] = await work(index);
  };
  await Promise.all(range(width).map(worker));
  return results;
}
