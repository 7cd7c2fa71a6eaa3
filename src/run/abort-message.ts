// How a C program came to `abort`, as a failed assert does, or to die of a signal. It is an exit, so it is known by the routine's name.
import { counted, hex } from '../text/numbers.js';
import { printable } from '../text/printable.js';
import { callStackOf } from './faults/history.js';
import type { Machine } from './machine.js';

const SIGNAL_STATUS_BASE = 128;
const SIGNALS = 32;
const ABORT_SIGNAL = 6;
const LAST_ROUTINES: readonly (string | undefined)[] = ['abort', 'die_of_signal'];
const INNERMOST_CALLS = 12;
const OUTERMOST_CALLS = 3;

export function abortMessage(machine: Machine): string | undefined {
  const { outcome, sourceMap } = machine;
  const signal = outcome.status === 'exited' ? outcome.exitCode - SIGNAL_STATUS_BASE : 0;
  if (signal < 1 || signal >= SIGNALS || !sourceMap.isLibraryCode(machine.pc)) return undefined;
  const addresses = callStackOf(machine);
  const start = addresses.findIndex((address) =>
    LAST_ROUTINES.includes(sourceMap.callsAt(address).at(-1)?.routine),
  );
  if (start < 0) return undefined;

  const skipped = Math.max(0, addresses.length - start - INNERMOST_CALLS - OUTERMOST_CALLS);
  const [inner, outer] = [
    addresses.slice(start, start + INNERMOST_CALLS),
    addresses.slice(start + INNERMOST_CALLS + skipped),
  ].map((part) =>
    part.flatMap((address) => sourceMap.callsAt(address).map((call) => ({ address, ...call }))),
  );
  const width = Math.min(32, Math.max(...[...inner, ...outer].map(({ routine = '?' }) => routine.length)));
  const line = ({ address, routine = '?', source }: (typeof inner)[number]): string =>
    printable(`${routine.padEnd(width)}  ${source ? `${source.file}:${source.line}` : hex(address)}`);
  const lines = [
    ...inner.map(line),
    ...(skipped ? [`… ${counted(skipped, 'more call')}`] : []),
    ...outer.map(line),
  ];
  return [
    `${signal === ABORT_SIGNAL ? 'aborted' : `killed by signal ${signal}`} after ${counted(machine.instructions, 'instruction')}`,
    ...lines.map((text, index) => `  ${(index === 0 ? 'call stack' : '').padEnd(12)}${text}`),
  ].join('\n');
}
