// What `zor run` says on standard error when a run is over.
import { causeName } from '../core/traps.js';
import { Register } from '../objects/registers.js';
import type { Machine } from '../run/machine.js';
import { kebabCase } from '../run/settings/settings.js';
import { placeText } from '../run/views/place-text.js';
import { STAT_NAMES } from '../run/views/stats.js';
import { counted, grouped } from '../text/numbers.js';
import { printableLine } from '../text/printable.js';
import type { Paint } from './terminal.js';

const SHOWN_CALLS = 8;
const LONGEST_EXCERPT = 140;

const whereIs = (machine: Machine, address: number): string => placeText(machine.place(address));

/** A kernel that hangs is most often trapping for ever. */
function lastTrap(machine: Machine): string[] {
  const { csrs, registers } = machine.hart;
  if (csrs.traps === 0) return [];
  const name = causeName(csrs.mcause);
  return [
    `  after ${counted(csrs.traps, 'trap')}, mcause is ${csrs.mcause}${name ? ` (${name})` : ''}`,
    `  and mepc is at ${whereIs(machine, registers.value(Register.Mepc))}`,
  ];
}

/** For a run that had not ended: where it was, and how it came there. */
export function stopMessage(machine: Machine, headline: string, paint: Paint): string {
  const lines = [
    `${paint('warning', headline)} after ${counted(machine.instructions, 'instruction')}`,
    `  --> ${whereIs(machine, machine.pc)}`,
  ];
  const source = machine.sourceMap.placeOf(machine.pc);
  if (source?.text !== undefined) {
    lines.push(
      `${String(source.line).padStart(4)} | ${printableLine(source.text).trimEnd().slice(0, LONGEST_EXCERPT)}`,
    );
  }
  const callers = [...(machine.objectHart?.callStack() ?? [])].slice(1);
  lines.push(...callers.slice(0, SHOWN_CALLS).map((address) => `  called from ${whereIs(machine, address)}`));
  if (callers.length > SHOWN_CALLS) lines.push(`  … ${counted(callers.length - SHOWN_CALLS, 'more call')}`);
  return [...lines, ...lastTrap(machine)].join('\n');
}

export function statsMessage(machine: Machine): string {
  const stats = machine.stats();
  const names = machine.objectHart ? STAT_NAMES : ['traps' as const];
  const rows = [
    ['instructions', machine.instructions] as const,
    ...names.map((name) => [kebabCase(name).replaceAll('-', ' '), stats[name]] as const),
  ];
  const share = `  (${Math.floor((100 * stats.narrowedPointers) / stats.framePointers)}%)`;
  const after = (label: string): string =>
    label === 'narrowed pointers' && stats.framePointers > 0 ? share : '';
  return rows
    .map(([label, value]) => `${label.padEnd(18)}${grouped(value).padStart(14)}${after(label)}`)
    .join('\n');
}
