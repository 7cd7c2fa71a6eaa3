// Vector loads and stores, as the scalar accesses that they stand for. It reads the instruction's word itself, and
// knows only as much arithmetic as the search needs to fill a register.
import type { Decoded } from '../../isa/instruction.js';
import { load, locate, store, valueAt, type Access } from './memory.js';
import { Stop, UNKNOWN, data, fault, giveUp, need, viewOf, type Known, type Value } from './values.js';
import type { World } from './world.js';

export class Vectors {
  vl = 0;
  /** In bytes and in registers. Absent while vtype is not valid. */
  type?: { readonly width: number; readonly lmul: number };
  /** All the registers, end to end. */
  readonly bytes: Known[];

  constructor(readonly registerBytes: number) {
    this.bytes = new Array<Known>(32 * registerBytes).fill(0);
  }

  /** Unsigned. */
  get(register: number, index: number, width: number): Known {
    const start = register * this.registerBytes + index * width;
    return this.bytes
      .slice(start, start + width)
      .reduceRight<Known>(
        (sum, byte) => (sum === undefined || byte === undefined ? undefined : 256 * sum + byte),
        0,
      );
  }

  set(register: number, index: number, width: number, value: Known): void {
    for (let byte = 0; byte < width; byte++)
      this.bytes[register * this.registerBytes + index * width + byte] =
        value && (value >> (8 * byte)) & 0xff;
  }

  /** The elements below `count` that the word's mask leaves on. */
  active(word: number, count: number): number[] {
    const isOn = (index: number): boolean =>
      field(word, 25, 1) === 1 || field(need(this.bytes[index >> 3]), index & 7, 1) === 1;
    return Array.from({ length: count }, (_, index) => index).filter(isOn);
  }
}

const field = (word: number, low: number, bits: number): number => (word >>> low) & ((1 << bits) - 1);
const numberIn = (world: World, register: number): number => need(viewOf(world.get(register)));

function configure(world: World, vectors: Vectors, { word, rd, rs1 }: Decoded): Value {
  const isConstant = field(word, 30, 2) === 3;
  if (!isConstant && (field(word, 31, 1) === 1 || rd + rs1 === 0))
    giveUp('the program sets vtype in a rare way');
  const [width, lmul] = [2 ** field(word, 23, 3), [1, 2, 4, 8, 0, 1 / 8, 1 / 4, 1 / 2][field(word, 20, 3)]];
  const wanted = isConstant ? field(word, 15, 5) : rs1 === 0 ? Infinity : numberIn(world, rs1) >>> 0;
  const isValid = width <= 4 && width <= 4 * lmul && field(word, 28, isConstant ? 2 : 3) === 0;
  vectors.type = isValid ? { width, lmul } : undefined;
  vectors.vl = isValid ? Math.min(wanted, (vectors.registerBytes * lmul) / width) : 0;
  return data(vectors.vl);
}

/** Where in the registers one field of one element lies, and the scalar access that moves it. */
interface Piece {
  readonly register: number;
  readonly element: number;
  readonly access: Access;
}

/** A list of pieces for each active element. */
function piecesOf(world: World, vectors: Vectors, { word, rs1, rs2 }: Decoded, writes: boolean): Piece[][] {
  const [first, detail, mode] = [field(word, 7, 5), field(word, 20, 5), field(word, 26, 2)];
  const written = { 0: 1, 5: 2, 6: 4 }[field(word, 12, 3)]!;
  const [isIndexed, isWhole, isMask] = [
    mode % 2 === 1,
    mode === 0 && detail === 8,
    mode === 0 && detail === 11,
  ];
  const count = field(word, 29, 3) + 1;
  const type = isWhole ? { width: written, lmul: count } : (vectors.type ?? fault('illegal-instruction'));
  const registersFor = (width: number): number => Math.ceil((type.lmul * width) / type.width);
  const width = isIndexed ? type.width : written;
  const [fields, size] = [isWhole ? 1 : count, isMask ? 1 : registersFor(width)];
  if (fields * size > 8 || registersFor(written) > 8) fault('illegal-instruction');
  if (
    first % 8 !== 0 ||
    (isIndexed && (detail % 8 !== 0 || detail === first)) ||
    (first === 0 && !field(word, 25, 1))
  )
    giveUp('the vector operands may be a reserved form');
  const length = isWhole
    ? (count * vectors.registerBytes) / width
    : isMask
      ? Math.ceil(vectors.vl / 8)
      : vectors.vl;
  const anyAlignment = world.rules.misaligned === 'allow';
  const marks = width === 1 && world.rules['pointer-bytes'] === 'data';
  return vectors.active(word, length).map((element) => {
    const stride = (): number => (mode === 2 ? numberIn(world, rs2) : fields * width);
    const start = isIndexed ? need(vectors.get(detail, element, written)) : element * stride();
    return Array.from({ length: fields }, (_, index) => {
      const offset = (start + index * width) | 0;
      const access = { base: rs1, offset, width, slot: false, writes, anyAlignment, marks };
      return { register: first + index * size, element, access };
    });
  });
}

function checkReach(world: World, access: Access): void {
  const spot = locate(world, access);
  if (spot.device) fault('access-fault');
  for (const at of [spot.at, spot.at + access.width - 1]) valueAt({ ...spot, at });
}

function loadData(world: World, { access }: Piece): Known {
  checkReach(world, access);
  const value = load(world, 0, access, false);
  if (value.kind === 'pointer' && world.rules['pointer-bytes'] === 'fault') fault('type-mismatch');
  return viewOf(value);
}

function loadVector(world: World, vectors: Vectors, decoded: Decoded): void {
  const stopsAtFault = decoded.instruction.mnemonic.endsWith('ff.v');
  const loaded: [Piece, Known][] = [];
  for (const pieces of piecesOf(world, vectors, decoded, false)) {
    try {
      loaded.push(...pieces.map((piece): [Piece, Known] => [piece, loadData(world, piece)]));
    } catch (thrown) {
      const isFault = thrown instanceof Stop && thrown.verdict.status === 'faulted';
      if (!isFault || !stopsAtFault || pieces[0].element === 0) throw thrown;
      vectors.vl = pieces[0].element;
      // Observers hear nothing of the element that faulted.
      world.story?.forget();
      for (const [{ access }] of loaded)
        world.story?.noteAccess(access.base, access.offset, access.width, false, false);
      break;
    }
  }
  for (const [{ register, element, access }, value] of loaded)
    vectors.set(register, element, access.width, value);
}

function storeVector(world: World, vectors: Vectors, decoded: Decoded): void {
  const pieces = piecesOf(world, vectors, decoded, true).flat();
  for (const { access } of pieces) checkReach(world, access);
  for (const { register, element, access } of pieces) {
    const value = vectors.get(register, element, access.width);
    store(world, 0, value === undefined ? UNKNOWN : data(value | 0), access);
  }
}

const ARITHMETIC: Record<string, ((old: Known, scalar: Known, index: number) => Known) | undefined> = {
  'vid.v': (_, __, index) => index,
  'vmv.v.x': (_, scalar) => scalar,
  'vadd.vx': (old, scalar) => (old === undefined || scalar === undefined ? undefined : (old + scalar) | 0),
  'vmul.vx': (old, scalar) =>
    old === undefined || scalar === undefined ? undefined : Math.imul(old, scalar),
};

/** Returns the value for rd, if there is one. */
export function vectorResult(
  world: World,
  vectors: Vectors,
  decoded: Decoded,
  accesses?: 'load' | 'store',
): Value | void {
  const { word, instruction, rs1 } = decoded;
  if (accesses) return (accesses === 'load' ? loadVector : storeVector)(world, vectors, decoded);
  if (instruction.mnemonic.startsWith('vset')) return configure(world, vectors, decoded);
  const [vd, vs2] = [field(word, 7, 5), field(word, 20, 5)];
  const compute = ARITHMETIC[instruction.mnemonic];
  if (!compute || (vd | vs2) % 8 !== 0 || !field(word, 25, 1)) giveUp('the program computes with vectors');
  const { width } = vectors.type ?? fault('illegal-instruction');
  for (let index = 0; index < vectors.vl; index++)
    vectors.set(vd, index, width, compute(vectors.get(vs2, index, width), viewOf(world.get(rs1)), index));
}
