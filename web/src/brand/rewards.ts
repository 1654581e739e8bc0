import type { Reward } from '../api/types.ts';

/** Rewards that are alike make one row, which stands for the oldest of them. Those that expire come first. */
export function groupRewards(rewards: Reward[]): (Reward & { count: number })[] {
  const groups = new Map<string, Reward & { count: number }>();
  for (const reward of rewards) {
    const likeness = JSON.stringify([reward.title, reward.expires_at]);
    const group = groups.get(likeness) ?? { ...reward, count: 0 };
    groups.set(likeness, { ...group, count: group.count + 1 });
  }
  return [...groups.values()].sort((first, second) => Number(!first.expires_at) - Number(!second.expires_at));
}
