// Whether --flat would help is found out by trying it, on a silent machine with no files.
import { DIALECT_NAMES, dialectNamed } from '../../core/dialects.js';
import { InputError } from '../../text/input-error.js';
import { isOutOfMemory } from '../../text/out-of-memory.js';
import { createMachine, type Machine } from '../machine.js';

const STEPS_BEYOND_FAULT = 2_000_000;
const LONGEST_TRIAL = 50_000_000;

/** How the same program fares on the flat machine. A run that comes to wait for more input counts as ended. */
export function tryFlat(machine: Machine): 'ends' | 'runs on' | 'fails' {
  const { hart, sourceMap, settings, instructions } = machine;
  // C is compiled for one machine or the other.
  if (sourceMap.program.preset === 'c' || instructions > LONGEST_TRIAL) return 'fails';
  const { bytes, length, ended } = hart.console.input;
  try {
    const { status } = createMachine(sourceMap.program, {
      flat: true,
      isa: settings.isa,
      commandLine: hart.commandLine,
      input: bytes.subarray(0, length),
      interactive: !ended,
      onOutput: () => {},
    }).run(instructions + STEPS_BEYOND_FAULT);
    return status === 'faulted' ? 'fails' : status === 'paused' ? 'runs on' : 'ends';
  } catch (error) {
    if (error instanceof InputError || isOutOfMemory(error)) return 'fails';
    throw error;
  }
}

/** A tool's data, heap and stack each lie within this distance of where they start. */
const SEGMENT_BYTES = 1 << 20;

/** The tools that have memory where a program has written an address of its own. */
export function toolsWithMemoryAt(address: number): string[] {
  return DIALECT_NAMES.filter((name) => {
    const { map } = dialectNamed(name);
    if (!map) return false;
    const inData = address >= map.sections['.data'] && address < map.heap + SEGMENT_BYTES;
    return (
      inData || Math.abs(address - map.sp) < SEGMENT_BYTES || (map.isAllMemory && address < SEGMENT_BYTES)
    );
  });
}
