import type { Machine } from '../../run/machine.js';
import { refuse } from '../../text/input-error.js';
import { hex } from '../../text/numbers.js';
import { didYouMean } from '../../text/suggest.js';
import { afterPrologue, copiesOf } from '../c/scope.js';

const baseName = (path: string): string => path.split(/[\\/]/).at(-1) ?? path;

/** `list.s:12`, or an address where there is no source. */
export function shortPlace({ sourceMap }: Machine, address: number): string {
  const place = sourceMap.placeOf(address);
  return place ? `${baseName(place.file)}:${place.line}` : hex(address);
}

export function codeLabels({ sourceMap }: Machine): string[] {
  return sourceMap.program.symbols.filter(({ kind }) => kind !== 'data').map(({ name }) => name);
}

/** Where the first line with code from `line` on starts: once in each routine that it is part of. */
function addressesOfLine({ sourceMap }: Machine, file: number, line: number): number[] {
  const { addresses, files, lines } = sourceMap.program.lines;
  let nearest = Infinity;
  for (let row = 0; row < lines.length; row++) {
    if (files[row] === file && lines[row] >= line) nearest = Math.min(nearest, lines[row]);
  }
  const copied = !isCompiled(sourceMap.program.files[file].name);
  const starts = new Map<string | number | undefined, number>();
  for (let row = 0; row < lines.length; row++) {
    if (files[row] !== file || lines[row] !== nearest) continue;
    if (files[row - 1] === file && lines[row - 1] === nearest) continue;
    const address = sourceMap.runAddress(addresses[row]);
    // A compiler scatters one line over its routine; an assembler repeats it, and each copy counts.
    const group = copied ? address : sourceMap.routineAt(address);
    if (!starts.has(group)) starts.set(group, address);
  }
  return [...starts.values()];
}

export const isCompiled = (file: string): boolean => /\.(c|h|i)$/i.test(file);

/** The file that the pc is in, or else the first of the user's. */
function currentFile({ sourceMap, pc, objectHart }: Machine): number {
  const { files } = sourceMap.program;
  const place = sourceMap.placeOf(objectHart?.userAddress() ?? pc);
  return files.findIndex(({ name, library }) => (place && !place.library ? name === place.file : !library));
}

function fileNamed({ sourceMap }: Machine, name: string): number {
  const names = sourceMap.program.files.map((file) => file.name);
  const exact = names.indexOf(name);
  const file = exact >= 0 ? exact : names.findIndex((each) => baseName(each) === baseName(name));
  return file >= 0
    ? file
    : refuse(`the program has no file '${name}'`, didYouMean(name, names.map(baseName)));
}

/** Takes a label, a line, `file:line`, or an address. */
function addressesOf(machine: Machine, location: string): number[] {
  const { sourceMap, hart } = machine;
  if (/^\*?0x[\da-f]{1,8}$/i.test(location)) {
    const address = Number(location.replace('*', ''));
    if (address % 2 === 0 && hart.decodeAt(address | 0)) return [address];
    refuse(`there is no instruction at ${hex(address)}`);
  }
  const [, name, line] = /^(?:(.+):)?(\d+)$/.exec(location) ?? [];
  if (line !== undefined) {
    const file = name === undefined ? currentFile(machine) : fileNamed(machine, name);
    if (file < 0) refuse('the program has no source lines', 'name a label or an address');
    const addresses = addressesOfLine(machine, file, Math.max(1, Number(line)));
    if (addresses.length > 0) return addresses;
    refuse(`${sourceMap.program.files[file].name} has no code from line ${line} on`);
  }
  const symbols = sourceMap.program.symbols.filter((each) => each.name === location && each.kind !== 'data');
  const starts = [
    ...symbols.map(({ address }) => sourceMap.runAddress(address)),
    ...copiesOf(machine, location),
  ];
  if (starts.length > 0) return [...new Set(starts)];
  return refuse(`there is no label '${location}' in the code`, didYouMean(location, codeLabels(machine)));
}

/** Where to stop for a place. A C function's name or first line means its first statement, so its parameters can be read. */
export function stopsAt(machine: Machine, location: string): number[] {
  const addresses = addressesOf(machine, location);
  return /^\*?0x/i.test(location) ? addresses : addresses.map((address) => afterPrologue(machine, address));
}
