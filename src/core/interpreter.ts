import type { Decoded } from '../isa/instruction.js';
import { FrameWord } from '../objects/frame-layout.js';
import { State } from '../objects/memory.js';
import { Kind } from '../objects/pointers.js';
import { Slot, type CodeBlock, type Prepared } from './code-block.js';
import { GRANULE_SHIFT, STORE_MAP_START, type FlatMemory } from './flat/memory.js';
import type { Hart } from './hart.js';
import { seenData, seenOperands } from './profile.js';
import { Fast, isJump, pack, packedFast, packedRd, packedRs1, packedRs2, packedStep } from './shortcuts.js';
import { Pause } from './signals.js';

/** A register's three words follow one another. */
const TAG = 1;
const ATTRIBUTE = 2;
const SP = 8;

/** No instruction has an odd address. */
export const NO_STOP = 1;

type Compute = (a: number, b: number, c: number) => number;

export class Interpreter {
  /** `run` returns at a jump's target that has been reached this often, so that it can be translated. */
  hotThreshold = 0x7fffffff;
  profiling = false;
  breakpoints: ReadonlySet<number> = new Set();
  /** The instruction count at which a breakpoint does not stop the program, as it just did. */
  resumeAt = -1;

  constructor(
    private readonly hart: Hart,
    private readonly flat: FlatMemory | undefined,
  ) {}

  /** Carries out the instruction at the pc through its handler. */
  execute(block: CodeBlock): void {
    const { hart } = this;
    const { pc } = hart;
    if (this.breakpoints.size > 0 && this.breakpoints.has(pc) && hart.instructions !== this.resumeAt) {
      this.resumeAt = hart.instructions;
      throw new Pause('breakpoint');
    }
    const prepared = block.preparedAt(pc) ?? this.prepare(block, pc, hart.fetch());
    hart.nextPc = (pc + prepared.decoded.length) | 0;
    if (this.profiling) {
      const seen = hart.profile(prepared);
      block.slots[block.slotOf(pc) + Slot.Profile] |= seen;
    } else {
      prepared.handler(hart as never, prepared.decoded);
    }
    hart.pc = hart.nextPc;
    hart.instructions++;
  }

  prepare(block: CodeBlock, address: number, decoded: Decoded): Prepared {
    const { hart } = this;
    const slot = block.slotOf(address);
    let fast = this.breakpoints.has(address) ? Fast.None : hart.shortcutFor(decoded, address);
    const target = (address + decoded.immediate) | 0;
    if (isJump(fast) && (!block.contains(target) || target & hart.misalignedBits)) fast = Fast.None;
    block.slots[slot + Slot.Packed] = pack(fast, decoded);
    block.slots[slot + Slot.Immediate] = isJump(fast) ? block.slotOf(target) : decoded.immediate;
    return (block.prepared[slot / Slot.Words] = {
      decoded,
      handler: hart.handlerFor(decoded, address),
      lastFrame: undefined,
    });
  }

  /**
   * Runs at least one instruction of `block` and at most `budget`, which fits 30 bits. It returns early where
   * control leaves the block, returns to `stopPc`, or reaches hot code.
   */
  run(block: CodeBlock, budget: number, stopPc: number): void {
    const { hart, hotThreshold } = this;
    const { words, bytes, view } = hart.memory;
    const { slots, prepared } = block;
    const flatStart = (this.flat?.start ?? 0) | 0;
    const flatLimit = (this.flat?.size ?? 0) - 3;
    const flatShift = this.flat?.shift ?? 0;
    const end = hart.instructions + budget;
    let slot = block.slotOf(hart.pc);
    let left = budget;

    while (left > 0) {
      const packed = slots[slot];
      const immediate = slots[slot + Slot.Immediate];
      const rd = packedRd(packed);
      const rs1 = packedRs1(packed);
      const rs2 = packedRs2(packed);
      const a = words[rs1];
      let result: number;

      // A case breaks with `result` for rd, or leaves by one of the labels.
      done: {
        jump: {
          slow: {
            // prettier-ignore
            switch (packedFast(packed)) {
              case Fast.Addi:
                words[rd] = a + immediate;
                if ((words[rd + TAG] = words[rs1 + TAG]) === 0) break done;
                words[rd + ATTRIBUTE] = words[rs1 + ATTRIBUTE];
                slots[slot + Slot.Profile] |= seenOperands(words[rd + TAG], 0);
                break done;
              case Fast.Add: {
                const leftTag = words[rs1 + TAG];
                const rightTag = words[rs2 + TAG];
                result = a + words[rs2];
                if ((leftTag === 0) === (rightTag === 0)) break;
                words[rd] = result;
                words[rd + ATTRIBUTE] = words[(leftTag === 0 ? rs2 : rs1) + ATTRIBUTE];
                words[rd + TAG] = leftTag | rightTag;
                slots[slot + Slot.Profile] |= seenOperands(leftTag, rightTag);
                break done;
              }
              case Fast.Sub: if (words[rs1 + TAG] !== 0) break slow; result = a - words[rs2]; break;
              case Fast.And: if ((words[rs1 + TAG] | words[rs2 + TAG]) !== 0) break slow; result = a & words[rs2]; break;
              case Fast.Or: if ((words[rs1 + TAG] | words[rs2 + TAG]) !== 0) break slow; result = a | words[rs2]; break;
              case Fast.Andi: if (words[rs1 + TAG] !== 0) break slow; result = a & immediate; break;
              case Fast.Ori: if (words[rs1 + TAG] !== 0) break slow; result = a | immediate; break;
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
              case Fast.Compute: result = computeOf(prepared[slot >> 2])(a, words[rs2], 0) | 0; break;
              case Fast.ComputeImmediate: result = computeOf(prepared[slot >> 2])(a, immediate, 0) | 0; break;

              case Fast.Beq: if (a === words[rs2]) break jump; break done;
              case Fast.Bne: if (a !== words[rs2]) break jump; break done;
              case Fast.Blt: if (a < words[rs2]) break jump; break done;
              case Fast.Bge: if (a >= words[rs2]) break jump; break done;
              case Fast.Bltu: if (a >>> 0 < words[rs2] >>> 0) break jump; break done;
              case Fast.Bgeu: if (a >>> 0 >= words[rs2] >>> 0) break jump; break done;
              case Fast.Jump: break jump;

              case Fast.Lw: {
                const address = (a + immediate) | 0;
                if (address & 3 || !reaches(words, rs1, address, 4, false)) break slow;
                const word = words[address >> 2];
                if ((word & 3) === 3) break slow;
                slots[slot + Slot.Profile] |= seenData(words[rs1 + TAG], word);
                result = word & 1 ? words[word >> 2] : word >> 1;
                break;
              }
              case Fast.Lbu: {
                const address = (a + immediate) | 0;
                if (!reaches(words, rs1, address, 1, false)) break slow;
                const word = words[address >> 2];
                if ((word & 3) === 3) break slow;
                slots[slot + Slot.Profile] |= seenData(words[rs1 + TAG], word);
                result = ((word & 1 ? words[word >> 2] : word >> 1) >> (address << 3)) & 0xff;
                break;
              }
              case Fast.Sw: {
                const address = (a + immediate) | 0;
                const value = words[rs2];
                if (address & 3 || words[rs2 + TAG] !== 0 || (value ^ (value << 1)) < 0) break slow;
                if (!reaches(words, rs1, address, 4, true) || (words[address >> 2] & 3) === 3) break slow;
                words[address >> 2] = value << 1;
                slots[slot + Slot.Profile] |= seenData(words[rs1 + TAG], 0);
                break done;
              }
              case Fast.Sb: {
                const address = (a + immediate) | 0;
                if (words[rs2 + TAG] !== 0 || !reaches(words, rs1, address, 1, true)) break slow;
                const word = words[address >> 2];
                const merged = ((word >> 1) & ~(0xff << (address << 3))) | ((words[rs2] & 0xff) << (address << 3));
                if (word & 1 || (merged ^ (merged << 1)) < 0) break slow;
                words[address >> 2] = merged << 1;
                slots[slot + Slot.Profile] |= seenData(words[rs1 + TAG], 0);
                break done;
              }
              case Fast.StackLw: {
                const address = (a + immediate) | 0;
                if (address & 3 || !inOwnFrame(words, immediate, FrameWord.Size)) break slow;
                const word = words[address >> 2];
                if ((word & 3) === 3) break slow;
                slots[slot + Slot.Profile] |= seenData(words[rs1 + TAG], word);
                result = word & 1 ? words[word >> 2] : word >> 1;
                break;
              }
              case Fast.StackSw: {
                const address = (a + immediate) | 0;
                const value = words[rs2];
                if (address & 3 || words[rs2 + TAG] !== 0 || (value ^ (value << 1)) < 0) break slow;
                if (!inOwnFrame(words, immediate, FrameWord.PublicBytes) || (words[address >> 2] & 3) === 3) break slow;
                words[address >> 2] = value << 1;
                slots[slot + Slot.Profile] |= seenData(words[rs1 + TAG], 0);
                break done;
              }

              case Fast.FlatLw:
                if ((a + immediate - flatStart) >>> 0 >= flatLimit) break slow;
                result = view.getInt32((a + immediate + flatShift) | 0, true);
                break;
              case Fast.FlatLh:
                if ((a + immediate - flatStart) >>> 0 >= flatLimit) break slow;
                result = view.getInt16((a + immediate + flatShift) | 0, true);
                break;
              case Fast.FlatLhu:
                if ((a + immediate - flatStart) >>> 0 >= flatLimit) break slow;
                result = view.getUint16((a + immediate + flatShift) | 0, true);
                break;
              case Fast.FlatLb:
                if ((a + immediate - flatStart) >>> 0 >= flatLimit) break slow;
                result = view.getInt8((a + immediate + flatShift) | 0);
                break;
              case Fast.FlatLbu:
                if ((a + immediate - flatStart) >>> 0 >= flatLimit) break slow;
                result = bytes[(a + immediate + flatShift) | 0];
                break;
              case Fast.FlatSw:
                if (bytes[STORE_MAP_START + ((a + immediate) >>> GRANULE_SHIFT)] === 0) break slow;
                view.setInt32((a + immediate + flatShift) | 0, words[rs2], true);
                break done;
              case Fast.FlatSh:
                if (bytes[STORE_MAP_START + ((a + immediate) >>> GRANULE_SHIFT)] === 0) break slow;
                view.setInt16((a + immediate + flatShift) | 0, words[rs2], true);
                break done;
              case Fast.FlatSb:
                if (bytes[STORE_MAP_START + ((a + immediate) >>> GRANULE_SHIFT)] === 0) break slow;
                bytes[(a + immediate + flatShift) | 0] = words[rs2];
                break done;

              default: break slow;
            }
            words[rd] = result;
            words[rd + TAG] = 0;
            break done;
          }

          const pc = block.addressOf(slot);
          hart.pc = pc;
          hart.instructions = end - left;
          if (left < budget && !block.contains(pc)) return;
          this.execute(block);
          left--;
          if (!block.contains(hart.pc) || hart.pc === stopPc) return;
          const next = slot + packedStep(slots[slot]);
          slot = block.slotOf(hart.pc);
          if (slot !== next && ++slots[slot + Slot.Heat] > hotThreshold) return;
          continue;
        }

        slot = immediate;
        left--;
        if (++slots[slot + Slot.Heat] > hotThreshold) break;
        continue;
      }

      slot += packedStep(packed);
      left--;
    }
    hart.pc = block.addressOf(slot);
    hart.instructions = end - left;
  }
}

function computeOf(prepared: Prepared | undefined): Compute {
  return (prepared?.decoded.instruction.effect as { compute: Compute }).compute;
}

/** Whether the bytes lie in an unsealed ordinary object, or in a live frame that was made by lowering sp. */
function reaches(
  words: Int32Array,
  register: number,
  address: number,
  width: number,
  writes: boolean,
): boolean {
  const tag = words[register + TAG];
  const kind = tag & 0xf;
  const base = tag - kind;
  if (kind === Kind.Ordinary || (kind === Kind.Constant && !writes)) {
    return address >= base && address <= base + words[register + ATTRIBUTE] - width;
  }
  return (
    kind === Kind.Frame &&
    address <= base - width &&
    (words[base >> 2] & 0x3f) === 0x1f &&
    words[base >> 2] >>> 6 === words[register + ATTRIBUTE] &&
    address >= base - (words[(base + FrameWord.Size) >> 2] >> 1)
  );
}

/** Whether the word at an offset from sp lies in the routine's own growable frame, below one of its limits. */
function inOwnFrame(words: Int32Array, offset: number, limit: FrameWord): boolean {
  const colours = words[State.Colours >> 2];
  const base = words[SP + TAG] & ~0xf;
  return (
    (colours === 1 || colours === 2) &&
    offset >= 0 &&
    offset + 4 <= words[(base + limit) >> 2] >> 1 &&
    words[(base + FrameWord.Shape) >> 2] === 0
  );
}
