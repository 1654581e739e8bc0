import { expect, test } from 'vitest';
import type { Reward } from '../api/types.ts';
import { groupRewards } from './rewards.ts';

test('rewards that are alike share the oldest’s row, after any that expires', () => {
  const coffee = { kind: 'CARD', title: 'A coffee', expires_at: null } as const;
  const held: Reward[] = [
    { ...coffee, reward_id: 'oldest' },
    { ...coffee, reward_id: 'birthday', kind: 'BIRTHDAY', expires_at: '2031-01-01T00:00:00Z' },
    { ...coffee, reward_id: 'newest' },
  ];
  expect(groupRewards(held)).toMatchObject([
    { reward_id: 'birthday', count: 1 },
    { reward_id: 'oldest', count: 2 },
  ]);
});
