// Assembly cannot say what a compiler's debugging information does, so comments in generated lines stand for that:
//
//   # stack parameters 8          a function begins that has so many bytes of them; with no number, none
//   ... # variable -24 -8 -20     the result leads into those bytes of its frame; with a third number, only from there
//   ... # starts 12               the result is the start of so many bytes; with no number, of as many as were noted
//   ... # size a2                 notes that register's value
//   ... # misses -24 -8           a load or store is meant for those bytes
//   ... # uncertain
//   ... # gp record               a linker has relaxed it, so gp stands for that label or number
//   # dialect rars                the program was read in that dialect
//   # from zor cc                 the program has C's runtime
//
// A variable's note may end with its block, as `from LABEL to LABEL`.
import { registerNumber } from '../../isa/registers.js';
import type { FunctionRange, Program } from '../../load/program.js';
import type { Site } from '../../objects/locals.js';

export interface Note {
  readonly address: number;
  readonly text: string;
}

function siteOf(text: string, addressOf: (label: string) => number): Site {
  const [what, block] = text.split(' from ');
  const [kind, ...words] = what.split(' ');
  const [first, second, third]: (number | undefined)[] = words.map(Number);
  const [start, end] = block ? block.split(' to ').map(addressOf) : [];
  const scope = block ? { start, end } : undefined;
  if (kind === 'size') return { kind, register: registerNumber(words[0])! };
  if (kind === 'starts') return { kind, local: { scope }, size: first };
  if (kind === 'uncertain') return { kind };
  const local = { low: first!, high: second!, scope };
  return kind === 'misses' ? { kind, local } : { kind: 'placed', local, expected: third };
}

export function readNotes(
  notes: readonly Note[],
  addressOf: (label: string) => number,
): Pick<Program, 'functions' | 'locals' | 'preset' | 'dialect'> {
  const startsFunction = ({ text }: Note): boolean => text.startsWith('stack parameters');
  const functions = notes.filter(startsFunction).map(({ address, text }, at, all): FunctionRange => {
    const size = (all.at(at + 1)?.address ?? address) - address;
    return { name: 'function', address, size, stackParameterBytes: Number(text.split(' ')[2]) || undefined };
  });
  const sites = new Map<number, Site>();
  const isC = ({ text }: Note): boolean => text === 'from zor cc';
  const dialect = notes.find(({ text }) => text.startsWith('dialect '));
  for (const note of notes)
    if (!startsFunction(note) && !isC(note) && note !== dialect)
      sites.set(note.address, siteOf(note.text, addressOf));
  const locals = { siteAt: (address: number) => sites.get(address), localAt: () => undefined };
  return {
    functions,
    dialect: dialect?.text.split(' ')[1] as Program['dialect'],
    preset: notes.some(isC) ? 'c' : undefined,
    locals: sites.size > 0 ? locals : undefined,
  };
}
