import { expect, test } from 'vitest';
import { ScanGate } from './gate.ts';

const code = (member: string, rotation: string) => `R${member.repeat(30)}${rotation.repeat(49)}`;
const ADA = code('A', '2');
const ADA_RENEWED = code('A', '3');
const BEN = code('B', '2');

function gateThatServed(served: string) {
  const gate = new ScanGate();
  gate.sent(served);
  gate.served(served);
  return gate;
}

test('a member who stays in view is not sent again, even with a renewed code', () => {
  const gate = gateThatServed(ADA);
  expect(gate.observe(ADA, 60_000)).toBe(false);
  expect(gate.observe(ADA_RENEWED, 120_000)).toBe(false);
});

test('blurred frames are not a departure', () => {
  const gate = gateThatServed(ADA);
  for (const start of [0, 2000, 4000]) {
    gate.observe(undefined, start);
    gate.observe(undefined, start + 1500);
    expect(gate.observe(ADA, start + 1600)).toBe(false);
  }
});

test('a member who left and came back is sent', () => {
  const gate = gateThatServed(ADA);
  gate.observe(undefined, 0);
  gate.observe(undefined, 2000);
  expect(gate.observe(ADA_RENEWED, 2100)).toBe(true);
});

test('the next member is sent at once, and two phones side by side are sent once each', () => {
  const gate = gateThatServed(ADA);
  expect(gate.observe(BEN, 100)).toBe(true);
  gate.sent(BEN);
  expect([ADA, BEN, ADA].map((seen) => gate.observe(seen, 200))).toEqual([false, false, false]);
});

test('after a code that the server did not accept, only a newer one is sent', () => {
  const gate = new ScanGate();
  gate.sent(ADA);
  expect(gate.observe(ADA, 100)).toBe(false);
  expect(gate.observe(ADA_RENEWED, 200)).toBe(true);
});
