// How a C program came to `abort`, as a failed assert does. It is an exit, so it is known by the routine's name.
import { counted, hex } from '../text/numbers.js';
import { printable } from '../text/printable.js';
import { callStackOf } from './faults/history.js';
import type { Machine } from './machine.js';

const ABORT_STATUS = 134;
const INNERMOST_CALLS = 12;
const OUTERMOST_CALLS = 3;

export function abortMessage(machine: Machine): string | undefined {
  const { outcome, sourceMap } = machine;
  if (outcome.status !== 'exited' || outcome.exitCode !== ABORT_STATUS) return undefined;
  if (!sourceMap.isLibraryCode(machine.pc)) return undefined;
  const addresses = callStackOf(machine);
  const start = addresses.findIndex((address) => sourceMap.callsAt(address).at(-1)?.routine === 'abort');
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
    `aborted after ${counted(machine.instructions, 'instruction')}`,
    ...lines.map((text, index) => `  ${(index === 0 ? 'call stack' : '').padEnd(12)}${text}`),
  ].join('\n');
}
