import { A, ZAAMO, ZALRSC } from './extensions/a.js';
import { C } from './extensions/c.js';
import { D, F } from './extensions/f.js';
import { I } from './extensions/i.js';
import { M, ZMMUL } from './extensions/m.js';
import { XBDRAFT } from './extensions/xbdraft.js';
import { XBMI } from './extensions/xbmi.js';
import { ZBA } from './extensions/zba.js';
import { ZBB } from './extensions/zbb.js';
import { ZBC } from './extensions/zbc.js';
import { ZBKB } from './extensions/zbkb.js';
import { ZBP } from './extensions/zbp.js';
import { ZBS } from './extensions/zbs.js';
import { ZBT } from './extensions/zbt.js';
import { ZICSR } from './extensions/zicsr.js';
import { ZIFENCEI } from './extensions/zifencei.js';
import { ZOR } from './extensions/zor.js';
import { ZRI } from './extensions/zri.js';
import type { Encoding, Extension } from './instruction.js';
import { VECTORS } from './vector/extensions.js';
import { LEAST_LENGTHS } from './vector/lengths.js';

export const STANDARD: readonly Extension[] = [
  I,
  M,
  A,
  F,
  D,
  C,
  ZICSR,
  ZIFENCEI,
  ZBA,
  ZBB,
  ZBC,
  ZBS,
  ZBKB,
  ZRI,
  ZOR,
];

/** Proposals that were never ratified. They are off unless asked for. */
export const DRAFTS: readonly Extension[] = [ZBP, ZBT, XBDRAFT, XBMI];

/** Parts of standard extensions, which toolchains name in their ISA strings. */
const PARTS: readonly Extension[] = [ZMMUL, ZAAMO, ZALRSC];

export const EXTENSIONS: readonly Extension[] = [
  ...STANDARD,
  ...PARTS,
  ...DRAFTS,
  ...VECTORS,
  ...LEAST_LENGTHS,
];

/** The extensions that have this record, less those that are only part of another. */
export function extensionsWith(encoding: Encoding): Extension[] {
  return [...STANDARD, ...DRAFTS, ...VECTORS].filter((extension) => extension.encodings().includes(encoding));
}

/** As prose has it: M, Zbb. */
export function properName(extension: Extension): string {
  return extension.name[0].toUpperCase() + extension.name.slice(1);
}

/** The sentence for an instruction that is in these extensions, but not in the current set. */
export function missingExtension(
  mnemonic: string,
  owners: readonly Extension[],
  set: { has(extension: string): boolean },
): string {
  // Only a compressed instruction can be missing while its own extension is on.
  const needed = set.has(owners[0].name) ? [C] : owners;
  const remedy = `turn it on with ${needed.map(({ name }) => `--isa +${name}`).join(' or ')}`;
  const state = needed[0] === ZOR ? 'off, as it always is under --flat; otherwise' : 'off:';
  return `'${mnemonic}' needs the ${needed.map(properName).join(' or ')} extension, which is ${state} ${remedy}`;
}
