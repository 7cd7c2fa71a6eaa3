// The interpreter's hot loop. It calls nothing that V8 does not inline, which lets V8 keep the arrays in
// registers, and its constants are enums, which the bundler folds.
import { FrameWord } from '../objects/frame-layout.js';
import { State, type Memory } from '../objects/memory.js';
import { Kind } from '../objects/pointers.js';
import { Slot } from './code-block.js';
import { GRANULE_BYTES, GRANULE_SHIFT, STORE_MAP_START, type FlatMemory } from './flat/memory.js';
import { seenData, seenOperands } from './profile.js';
import { Fast, Field } from './shortcuts.js';

/** Indexes into memory's words: a register's four follow one another. */
enum Word {
  Tag = 1,
  Attribute = 2,
  Local = 7,
  Sp = 8,
}

/** Where the loop is, and how many instructions it may still run. */
export class Cursor {
  slot = 0;
  left = 0;
  readonly words: Int32Array;
  readonly bytes: Uint8Array;
  readonly view: DataView;
  readonly flatStart: number;
  readonly flatLimit: number;
  readonly flatShift: number;

  constructor(memory: Memory, flat: FlatMemory | undefined) {
    this.words = memory.words;
    this.bytes = memory.bytes;
    this.view = memory.view;
    this.flatStart = (flat?.start ?? 0) | 0;
    this.flatLimit = (flat?.size ?? 0) - 3;
    this.flatShift = flat?.shift ?? 0;
  }
}

export const NEVER_HOT = 0x7fffffff;

/** V8's code for a loop that it optimised while it ran is poor, so the loop returns now and then. */
const ROUND = 4096;

/** Returns true at an instruction that needs its handler, and false at hot code or the end of the budget. */
export function runShortcuts(cursor: Cursor, slots: Int32Array, hotThreshold: number): boolean {
  for (;;) {
    const later = Math.max(0, cursor.left - ROUND);
    cursor.left -= later;
    const stop = runRound(cursor, slots, hotThreshold);
    cursor.left += later;
    if (stop !== Stop.Budget || later === 0) return stop === Stop.Handler;
  }
}

/** Returns false if the instruction in `slot` needs its handler. */
export function runOneShortcut(cursor: Cursor, slots: Int32Array, slot: number): boolean {
  cursor.slot = slot;
  cursor.left = 1;
  return runRound(cursor, slots, NEVER_HOT) !== Stop.Handler;
}

enum Stop {
  Handler,
  Hot,
  Budget,
}

function runRound(cursor: Cursor, slots: Int32Array, hotThreshold: number): Stop {
  const { words } = cursor;
  let slot = cursor.slot | 0;
  let left = cursor.left | 0;
  let stop = Stop.Handler;

  loop: for (; left > 0; left = (left - 1) | 0) {
    const packed = slots[slot];
    const immediate = slots[(slot + Slot.Immediate) | 0];
    const rd = (packed >> Field.Rd) & 0xfc;
    const rs1 = (packed >> Field.Rs1) & 0x7c;
    const rs2 = (packed >> Field.Rs2) & 0x7c;
    const a = words[rs1];
    let result: number;

    // A case breaks with `result` for rd, or leaves by one of the labels.
    done: {
      jump: {
        // prettier-ignore
        switch ((packed & 0x3f) as Fast) {
          // These serve `not-a-pointer`, as pointerRule decides it.
          case Fast.Addi:
            words[rd] = (a + immediate) | 0;
            if ((words[rd + Word.Tag] = words[rs1 + Word.Tag]) === 0) break done;
            words[rd + Word.Attribute] = words[rs1 + Word.Attribute];
            words[rd + Word.Local] = words[rs1 + Word.Local];
            slots[slot + Slot.Profile] |= seenOperands(words[rd + Word.Tag], 0);
            break done;
          case Fast.Add: {
            const leftTag = words[rs1 + Word.Tag];
            const rightTag = words[rs2 + Word.Tag];
            result = (a + words[rs2]) | 0;
            if (leftTag === 0 ? rightTag === 0 : rightTag !== 0) break;
            words[rd] = result;
            words[rd + Word.Attribute] = words[(leftTag === 0 ? rs2 : rs1) + Word.Attribute];
            words[rd + Word.Local] = words[(leftTag === 0 ? rs2 : rs1) + Word.Local];
            words[rd + Word.Tag] = leftTag | rightTag;
            slots[slot + Slot.Profile] |= seenOperands(leftTag, rightTag);
            break done;
          }
          case Fast.Sub: if (words[rs1 + Word.Tag] !== 0) break loop; result = (a - words[rs2]) | 0; break;
          case Fast.And: if ((words[rs1 + Word.Tag] | words[rs2 + Word.Tag]) !== 0) break loop; result = a & words[rs2]; break;
          case Fast.Or: if ((words[rs1 + Word.Tag] | words[rs2 + Word.Tag]) !== 0) break loop; result = a | words[rs2]; break;
          case Fast.Andi: if (words[rs1 + Word.Tag] !== 0) break loop; result = a & immediate; break;
          case Fast.Ori: if (words[rs1 + Word.Tag] !== 0) break loop; result = a | immediate; break;
          case Fast.DataXor: if ((words[rs1 + Word.Tag] | words[rs2 + Word.Tag]) !== 0) break loop; result = a ^ words[rs2]; break;
          case Fast.DataXori: if (words[rs1 + Word.Tag] !== 0) break loop; result = a ^ immediate; break;
          case Fast.Xor: result = a ^ words[rs2]; break;
          case Fast.Xori: result = a ^ immediate; break;
          case Fast.Sll: result = a << words[rs2]; break;
          case Fast.Slli: result = a << immediate; break;
          case Fast.Srl: result = (a >>> words[rs2]) | 0; break;
          case Fast.Srli: result = (a >>> immediate) | 0; break;
          case Fast.Sra: result = a >> words[rs2]; break;
          case Fast.Srai: result = a >> immediate; break;
          case Fast.Slt: result = a < words[rs2] ? 1 : 0; break;
          case Fast.Slti: result = a < immediate ? 1 : 0; break;
          case Fast.Sltu: result = a >>> 0 < words[rs2] >>> 0 ? 1 : 0; break;
          case Fast.Sltiu: result = a >>> 0 < immediate >>> 0 ? 1 : 0; break;
          case Fast.Mul: result = Math.imul(a, words[rs2]); break;
          case Fast.Lui: result = immediate; break;

          case Fast.Beq: if (a === words[rs2]) break jump; break done;
          case Fast.Bne: if (a !== words[rs2]) break jump; break done;
          case Fast.Blt: if (a < words[rs2]) break jump; break done;
          case Fast.Bge: if (a >= words[rs2]) break jump; break done;
          case Fast.Bltu: if (a >>> 0 < words[rs2] >>> 0) break jump; break done;
          case Fast.Bgeu: if (a >>> 0 >= words[rs2] >>> 0) break jump; break done;
          case Fast.Jump: break jump;

          // These serve `misaligned-access`; and `type-mismatch` and `frame-slot`, by taking only data.
          case Fast.Lw: {
            const address = (a + immediate) | 0;
            if (address & 3 || !reaches(words, rs1, address, 4, false)) break loop;
            const word = words[address >> 2];
            if ((word & 3) === 3) break loop;
            slots[slot + Slot.Profile] |= seenData(words[rs1 + Word.Tag], word);
            result = word & 1 ? words[word >> 2] : word >> 1;
            break;
          }
          case Fast.Lbu: {
            const address = (a + immediate) | 0;
            if (!reaches(words, rs1, address, 1, false)) break loop;
            const word = words[address >> 2];
            if ((word & 3) === 3) break loop;
            slots[slot + Slot.Profile] |= seenData(words[rs1 + Word.Tag], word);
            result = ((word & 1 ? words[word >> 2] : word >> 1) >> (address << 3)) & 0xff;
            break;
          }
          case Fast.Sw: {
            const address = (a + immediate) | 0;
            const value = words[rs2];
            if (address & 3 || words[rs2 + Word.Tag] !== 0 || (value ^ (value << 1)) < 0) break loop;
            if (!reaches(words, rs1, address, 4, true) || (words[address >> 2] & 3) === 3) break loop;
            words[address >> 2] = value << 1;
            slots[slot + Slot.Profile] |= seenData(words[rs1 + Word.Tag], 0);
            break done;
          }
          case Fast.Sb: {
            const address = (a + immediate) | 0;
            if (words[rs2 + Word.Tag] !== 0 || !reaches(words, rs1, address, 1, true)) break loop;
            const word = words[address >> 2];
            const merged = ((word >> 1) & ~(0xff << (address << 3))) | ((words[rs2] & 0xff) << (address << 3));
            if (word & 1 || (merged ^ (merged << 1)) < 0) break loop;
            words[address >> 2] = merged << 1;
            slots[slot + Slot.Profile] |= seenData(words[rs1 + Word.Tag], 0);
            break done;
          }
          case Fast.StackLw: {
            const address = (a + immediate) | 0;
            if (address & 3 || !inOwnFrame(words, immediate, FrameWord.Size)) break loop;
            const word = words[address >> 2];
            if ((word & 3) === 3) break loop;
            slots[slot + Slot.Profile] |= seenData(words[rs1 + Word.Tag], word);
            result = word & 1 ? words[word >> 2] : word >> 1;
            break;
          }
          case Fast.StackSw: {
            const address = (a + immediate) | 0;
            const value = words[rs2];
            if (address & 3 || words[rs2 + Word.Tag] !== 0 || (value ^ (value << 1)) < 0) break loop;
            if (!inOwnFrame(words, immediate, FrameWord.PublicBytes) || (words[address >> 2] & 3) === 3) break loop;
            words[address >> 2] = value << 1;
            slots[slot + Slot.Profile] |= seenData(words[rs1 + Word.Tag], 0);
            break done;
          }

          // These serve `access-fault`.
          case Fast.FlatLw:
            if ((a + immediate - cursor.flatStart) >>> 0 >= cursor.flatLimit) break loop;
            result = cursor.view.getInt32((a + immediate + cursor.flatShift) | 0, true);
            break;
          case Fast.FlatLh:
            if ((a + immediate - cursor.flatStart) >>> 0 >= cursor.flatLimit) break loop;
            result = cursor.view.getInt16((a + immediate + cursor.flatShift) | 0, true);
            break;
          case Fast.FlatLhu:
            if ((a + immediate - cursor.flatStart) >>> 0 >= cursor.flatLimit) break loop;
            result = cursor.view.getUint16((a + immediate + cursor.flatShift) | 0, true);
            break;
          case Fast.FlatLb:
            if ((a + immediate - cursor.flatStart) >>> 0 >= cursor.flatLimit) break loop;
            result = cursor.view.getInt8((a + immediate + cursor.flatShift) | 0);
            break;
          case Fast.FlatLbu:
            if ((a + immediate - cursor.flatStart) >>> 0 >= cursor.flatLimit) break loop;
            result = cursor.bytes[(a + immediate + cursor.flatShift) | 0];
            break;
          case Fast.FlatSw:
            if (cursor.bytes[STORE_MAP_START + ((a + immediate) >>> GRANULE_SHIFT)] !== GRANULE_BYTES) break loop;
            cursor.view.setInt32((a + immediate + cursor.flatShift) | 0, words[rs2], true);
            break done;
          case Fast.FlatSh:
            if (cursor.bytes[STORE_MAP_START + ((a + immediate) >>> GRANULE_SHIFT)] !== GRANULE_BYTES) break loop;
            cursor.view.setInt16((a + immediate + cursor.flatShift) | 0, words[rs2], true);
            break done;
          case Fast.FlatSb:
            if (cursor.bytes[STORE_MAP_START + ((a + immediate) >>> GRANULE_SHIFT)] !== GRANULE_BYTES) break loop;
            cursor.bytes[(a + immediate + cursor.flatShift) | 0] = words[rs2];
            break done;

          default: break loop;
        }
        words[rd] = result;
        words[rd + Word.Tag] = 0;
        break done;
      }
      slot = immediate;
      if (++slots[slot + Slot.Heat] <= hotThreshold) continue;
      left--;
      stop = Stop.Hot;
      break;
    }
    // The host predicts a branch, whereas adding the step would make each instruction wait for the last's load.
    if (packed >> Field.Step === Slot.Words) slot = (slot + Slot.Words) | 0;
    else slot = (slot + 2 * Slot.Words) | 0;
  }
  cursor.slot = slot;
  cursor.left = left;
  return left === 0 && stop !== Stop.Hot ? Stop.Budget : stop;
}

/**
 * Whether the bytes lie in an unsealed ordinary object, or in a live frame that was made by lowering sp.
 * Serves `not-a-pointer`, `code-access`, `out-of-bounds`, `use-after-free`, `write-protected` and `dangling-reference`.
 */
function reaches(
  words: Int32Array,
  register: number,
  address: number,
  width: number,
  writes: boolean,
): boolean {
  const tag = words[register + Word.Tag];
  const kind = tag & 0xf;
  const base = tag - kind;
  if (kind === Kind.Ordinary || (kind === Kind.Constant && !writes)) {
    return address >= base && address <= base + words[register + Word.Attribute] - width;
  }
  return (
    kind === Kind.Frame &&
    words[register + Word.Local] === 0 &&
    address <= base - width &&
    (words[base >> 2] & 0x3f) === 0x1f &&
    words[base >> 2] >>> 6 === words[register + Word.Attribute] &&
    address >= base - (words[(base + FrameWord.Size) >> 2] >> 1)
  );
}

/**
 * Whether the word at an offset from sp lies in the routine's own growable frame, below one of its limits.
 * Serves `frame-state` and `out-of-bounds`.
 */
function inOwnFrame(words: Int32Array, offset: number, limit: FrameWord): boolean {
  const colours = words[State.Colours >> 2];
  const base = words[Word.Sp + Word.Tag] & ~0xf;
  return (
    (colours === 1 || colours === 2) &&
    offset >= 0 &&
    offset + 4 <= words[(base + limit) >> 2] >> 1 &&
    words[(base + FrameWord.Shape) >> 2] === 0
  );
}
