// Every address here is reserved for documentation or fiction, and is only ever a label.

let issued = 0;

export const newEmail = (): string => `person-${++issued}@example.com`;

/** A /64 of its own, which is what the limits count by. */
export function newNetwork(): string {
  issued++;
  return `2001:db8:${(issued >> 16).toString(16)}:${(issued & 0xffff).toString(16)}::1`;
}

let phones = 0;

/** One of a hundred numbers, in turn. */
export const nextPhone = (): string => `+120255501${String(phones++ % 100).padStart(2, '0')}`;
