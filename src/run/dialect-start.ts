// What a dialect gives a program on the object machine before its first instruction.
import { dialectNamed, type DialectName } from '../core/dialects.js';
import type { ObjectHart } from '../core/object/hart.js';
import { argumentTexts } from '../load/load-flat.js';
import type { Program, Reference, StaticObject } from '../load/program.js';
import { Register } from '../objects/registers.js';
import { refuse } from '../text/input-error.js';
import { alignUp } from '../text/numbers.js';

/** A dialect decides how a source is read, so it cannot be changed afterwards. Any other linker is taken for GNU's. */
export function checkDialect({ dialect }: Program, asked: DialectName | undefined): void {
  if (asked === undefined || asked === (dialect ?? 'gnu')) return;
  refuse(
    `dialect ${asked} is for assembly that is read in it, and this program was built ${dialect ? `in dialect ${dialect}` : 'without one'}`,
    'leave the setting out, or give it when the source is assembled',
  );
}

/** The program with its arguments as static objects. Their list is the first of those that are added. */
export function withArguments(program: Program, commandLine: readonly string[]): Program {
  const texts = argumentTexts(dialectNamed(program.dialect), commandLine);
  if (texts.length === 0 || !program.references) return program;
  const last = program.sections.at(-1)!;
  const address = alignUp(last.address + last.size, 16);
  const listBytes = 4 * (texts.length + 1);
  const bytes = new Uint8Array(texts.reduce((sum, { length }) => sum + length, listBytes));
  const objects: StaticObject[] = [{ name: 'argv', address, size: listBytes, constant: false }];
  const references: Reference[] = [];
  let offset = listBytes;
  texts.forEach((text, index) => {
    const target = program.staticObjects.length + objects.length;
    objects.push({ name: `argv[${index}]`, address: address + offset, size: text.length, constant: false });
    references.push({ site: address + 4 * index, kind: 'word', space: 'static', target });
    new DataView(bytes.buffer).setUint32(4 * index, address + offset, true);
    bytes.set(text, offset);
    offset += text.length;
  });
  return {
    ...program,
    sections: [...program.sections, { name: '.arguments', kind: 'data', address, size: bytes.length, bytes }],
    staticObjects: [...program.staticObjects, ...objects],
    references: [...program.references, ...references],
  };
}

/** `added` are the bases of the objects that `withArguments` added. */
export function setStartingRegisters(hart: ObjectHart, { dialect }: Program, added: readonly number[]): void {
  // It is only a number here, so that an access through it is explained as one to an absolute address.
  const { map } = dialectNamed(dialect);
  if (map) hart.registers.setData(Register.Root, map.gp);
  if (added.length === 0) return;
  hart.registers.setData(Register.A0, added.length - 1);
  hart.space.tagged.pointAt(Register.A1, added[0]);
}
