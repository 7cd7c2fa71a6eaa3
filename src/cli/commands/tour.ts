// Nothing here is staged: every number and the fault's message come from the run.
import type { Command } from 'commander';
import { createMachine, type Machine } from '../../run/machine.js';
import { counted } from '../../text/numbers.js';
import { readInput } from '../input-files.js';
import { packagePath } from '../installation.js';
import { assembleFiles } from '../load-program.js';
import { paintFor, print, standardOutput, type Paint } from '../terminal.js';

const PROGRAM = 'programs/tour.s';
const HEAP_BYTES = 24 << 10;
const BAR_WIDTH = 24;
const PAUSE_MILLISECONDS = 700;

export function register(program: Command): void {
  program.command('tour').description('watch a program use the heap and be stopped at a bug').action(tour);
}

/** Time to read, for someone who is watching. */
async function pause(share = 1): Promise<void> {
  if (standardOutput.isTerminal)
    await new Promise((resolve) => setTimeout(resolve, share * PAUSE_MILLISECONDS));
}

function heapBar(liveBytes: number, freedBytes: number, paint: Paint): string {
  const live = Math.ceil((BAR_WIDTH * liveBytes) / (liveBytes + freedBytes));
  return paint('good', '█'.repeat(live)) + paint('faint', '░'.repeat(BAR_WIDTH - live));
}

/** The list that a register points to, read from the machine's memory. */
function drawList(machine: Machine, register: string): string {
  const objects = new Map(machine.objects().map((object) => [object.base, object]));
  const cells: string[] = [];
  for (let link = machine.register(register); link.kind !== 'data';) {
    const [value, next] = machine.contents(objects.get(link.base)!).data;
    cells.push(`[${value.value.value}|•]`);
    link = next.value;
  }
  return [register, ...cells, 'null'].join(' → ');
}

const NEXT_STEPS = [
  ['run programs/bug-overrun.s', 'another bug; then try it with --flat'],
  ['debug programs/keys-dangling.s', 'see frames and keys; step backwards'],
  ['explain dangling-reference', 'any fault or instruction'],
  ['samples', 'more programs to read and run'],
];

async function tour(): Promise<void> {
  const paint = paintFor(standardOutput);
  const heading = async (text: string): Promise<void> => {
    await pause(2);
    print(`\n${paint('accent', text)}\n`);
  };
  const sources = [{ name: PROGRAM, text: readInput(packagePath(PROGRAM)) }];
  const program = await assembleFiles(sources, { I: [packagePath('programs')] });
  const collections: string[] = [];
  const machine = createMachine(program, {
    heap: HEAP_BYTES,
    onCollection(event) {
      if (event.kind !== 'heap-collection') return;
      const { liveBytes, freedBytes, liveObjects } = event;
      collections.push(
        `${heapBar(liveBytes, freedBytes, paint)}  kept ${counted(liveObjects, 'object')}, freed ${counted(freedBytes, 'byte')}`,
      );
    },
  });
  machine.run();

  print(`${paint('strong', 'zor')}: a RISC-V on which pointers cannot be forged, overrun or left dangling.`);
  await heading(`1. ${PROGRAM} builds a list, and much garbage, in a ${HEAP_BYTES >> 10} KiB heap.`);
  for (const line of collections) {
    await pause(0.5);
    print(`   collection  ${line}`);
  }
  print(`\n   The collector found the list each time, and it is whole:\n   ${drawList(machine, 's0')}`);
  print(`\n   The program prints it:\n   ${machine.output.trimEnd()}`);

  await heading('2. Then a routine returns a pointer to its own local, and another uses it.');
  print(machine.faultMessage({ colour: standardOutput.hasColour })?.replace(/^/gm, '   '));

  await heading('3. Your turn.');
  // Under `npm start` the command is not on the path.
  const zor = process.env.npm_lifecycle_event === 'start' ? 'npx zor' : 'zor';
  for (const [words, purpose] of NEXT_STEPS)
    print(`   ${paint('strong', `${zor} ${words.padEnd(32)}`)}${purpose}`);
}
