import type { Memory } from './memory.js';
import type { Rules } from './rules.js';
import { isSmall } from './words.js';

/** Readies words for a new object or frame. A stale pointer or box would mislead the collectors, so none is ever left. */
export function clearForUse(memory: Memory, rules: Rules, start: number, end: number): void {
  if (rules.zeroing === 'on') return memory.zero(start, end);
  for (let address = start; address < end; address += 4)
    if (!isSmall(memory.get(address))) memory.set(address, 0);
}
