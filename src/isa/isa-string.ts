import { InputError } from '../text/input-error.js';
import { didYouMean } from '../text/suggest.js';
import { DRAFTS, EXTENSIONS, STANDARD, properName } from './catalogue.js';
import { clashBetween } from './clash.js';
import { D, F } from './extensions/f.js';
import { ZICSR } from './extensions/zicsr.js';
import type { Extension } from './instruction.js';
import { VECTORS } from './vector/extensions.js';
import { LEAST_LENGTHS } from './vector/lengths.js';

/** Names that stand for others. The empty ones add no instruction to what the machine always has. */
const GROUPS = new Map<string, readonly string[]>([
  ['b', ['zba', 'zbb', 'zbs']],
  ['g', ['i', 'm', 'a', 'f', 'd', 'zicsr', 'zifencei']],
  ['zca', ['c']],
  // C brings the compressed forms of whichever precisions there are.
  ['zcf', []],
  ['zcd', []],
  ['zicntr', []],
  ['zihpm', []],
  ['zihintpause', []],
]);

const VERSION = /\d+(p\d+)?$/;
const LONGEST_QUOTE = 80;

function refuse(isaString: string, problem: string, hint?: string): never {
  const quoted = isaString.length > LONGEST_QUOTE ? `${isaString.slice(0, LONGEST_QUOTE)}...` : isaString;
  throw new InputError({ message: `bad instruction set '${quoted}': ${problem}`, hint });
}

function extensionsNamed(name: string, isaString: string): Extension[] {
  const members = GROUPS.get(name) ?? [name];
  const found = EXTENSIONS.filter((extension) => members.includes(extension.name));
  if (found.length === members.length) return found;
  if (/^(v|zve32f|zve64[xfd])$/.test(name))
    refuse(isaString, `this machine lacks '${name}'`, 'it has zve32x: vectors of integers of up to 32 bits');
  const known = [...EXTENSIONS.filter((each) => !LEAST_LENGTHS.includes(each)).map((each) => each.name), 'b'];
  const suggestion =
    name.length > 1
      ? didYouMean(
          name,
          known.filter((each) => each.length > 1),
        )
      : undefined;
  refuse(
    isaString,
    `there is no extension '${name.slice(0, LONGEST_QUOTE)}'`,
    suggestion ?? `the extensions are ${known.join(', ')}`,
  );
}

/** Splits `imac_zba1p0` into names. A long name runs to the next underscore. */
function namesIn(text: string): string[] {
  return (text.match(/[zxs][^_]+|[^_](\d+(p\d+)?)?/g) ?? []).map(
    (name) => name[0] + name.slice(1).replace(VERSION, ''),
  );
}

/** Turns on what the chosen vector extensions need, unless the string has turned that off. */
function addNeeded(chosen: Set<Extension>, named: Set<Extension>, isaString: string): void {
  for (const vector of VECTORS.toReversed()) {
    if (!chosen.has(vector)) continue;
    for (const needed of EXTENSIONS.filter(({ name }) => vector.needs.includes(name))) {
      if (named.has(needed) && !chosen.has(needed))
        refuse(isaString, `${properName(vector)} needs ${properName(needed)}, which is turned off`);
      chosen.add(needed);
      named.add(needed);
    }
  }
}

/** A default extension that has given way to a draft, and a sentence on why. */
interface Displaced {
  readonly name: string;
  readonly message: string;
}

/** Refuses a clash between two extensions that were asked for. A default gives way. */
function settleClashes(
  chosen: Set<Extension>,
  named: ReadonlySet<Extension>,
  isaString: string,
): Displaced[] {
  const displaced: Displaced[] = [];
  // The first of the vector extensions is ratified, and so fits the standard ones.
  for (const draft of [...DRAFTS, ...VECTORS.slice(1)].filter((extension) => chosen.has(extension))) {
    for (const other of chosen) {
      const clash = clashBetween(draft, other);
      if (clash === undefined) continue;
      if (named.has(other)) {
        const problem = `${properName(draft)} and ${properName(other)} cannot be used together: ${clash}`;
        const rest = STANDARD.includes(other)
          ? `; '+${draft.name}' alone keeps every default extension that fits`
          : '';
        refuse(isaString, problem, `leave one out${rest}`);
      }
      chosen.delete(other);
      displaced.push({
        name: other.name,
        message: `${properName(draft)} turns ${properName(other)} off: ${clash}`,
      });
    }
  }
  return displaced;
}

export interface ParsedIsaString {
  /** In the catalogue's order. */
  readonly extensions: readonly Extension[];
  readonly displaced: readonly Displaced[];
}

export function parseIsaString(isaString: string): ParsedIsaString {
  let text = isaString.trim().toLowerCase();
  const chosen = new Set(text.startsWith('rv') ? [] : STANDARD);
  const named = new Set<Extension>();
  if (text.startsWith('rv')) {
    if (!/^rv32[ig]/.test(text))
      refuse(isaString, 'this is a 32-bit machine, so a full string starts with rv32i');
    text = text.slice('rv32'.length);
  }
  for (const item of text.split(/[\s,]+|(?=[+-])/).filter(Boolean)) {
    const names = item.replace(/^[+-]/, '');
    if (!/[^_]/.test(names)) refuse(isaString, `an extension's name must follow '${item[0]}'`);
    // After a sign, `bzb` is more likely a slip than three extensions.
    const isOneName = item !== names && /^[a-z]+$/.test(names) && !/^[imafdcb]+$/.test(names);
    for (const name of isOneName ? [names] : namesIn(names)) {
      if ((name === 'i' || name === 'g') && item[0] === '-')
        refuse(isaString, 'the base set cannot be turned off');
      for (const extension of extensionsNamed(name, isaString)) {
        if (item[0] === '-') chosen.delete(extension);
        else chosen.add(extension);
        named.add(extension);
      }
    }
  }
  if (chosen.has(D) && !chosen.has(F)) {
    if (named.has(F)) chosen.delete(D);
    else chosen.add(F);
  }
  // A full string implies what F needs, as it does for GCC.
  if (chosen.has(F) && !named.has(ZICSR)) chosen.add(ZICSR);
  addNeeded(chosen, named, isaString);
  const displaced = settleClashes(chosen, named, isaString);
  return { extensions: EXTENSIONS.filter((extension) => chosen.has(extension)), displaced };
}
