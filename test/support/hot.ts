// A machine on which a program is hot from its first instruction, with the profile of an earlier run.
import { Slot } from '../../src/core/code-block.js';
import { Seen, seenOperands } from '../../src/core/profile.js';
import type { Machine } from '../../src/index.js';
import { Fault, Shortage } from '../../src/objects/fault.js';
import { Kind, kindOf } from '../../src/objects/pointers.js';
import { HeaderTag } from '../../src/objects/words.js';

export const HOT = { engine: 'auto', hotThreshold: 1 } as const;

const HEADER_TAGS = { [Kind.DataOnly]: HeaderTag.DataOnly, [Kind.Split]: HeaderTag.Split };

/** What the instruction that faulted meets when it is given a roomy object of its kind, and then a zero to store. */
function rehearse(faulted: Machine): number {
  const machine = faulted.replica(false);
  machine.restore(faulted.snapshot());
  const { hart, objectHart, processor } = machine;
  const decoded = hart.decodeAt(hart.pc);
  if (!decoded) return 0;
  const { rs1, rs2, rs3 } = decoded;
  const met = seenOperands(hart.registers.tag(rs1), hart.registers.tag(rs3 || rs2));
  const prepared = processor.interpreter.prepare(hart.blockAt(hart.pc), hart.pc, decoded);
  const tag = HEADER_TAGS[kindOf(hart.registers.tag(rs1))] ?? HeaderTag.Ordinary;
  const repairs = [() => objectHart?.allocate(rs1, tag, 64, 4), () => hart.registers.setData(rs3 || rs2, 0)];
  for (const repair of rs1 > 2 ? repairs : []) {
    try {
      repair();
      return hart.profile(prepared);
    } catch (thrown) {
      if (!(thrown instanceof Fault || thrown instanceof Shortage)) throw thrown;
    }
  }
  // No operand mends a wrong frame or return. Such an instruction is taken to have worked on what it met.
  return met | Seen.SmallData | (rs2 === 1 || decoded.rd === 1 ? Seen.OtherWord : 0);
}

/** `machine` is new and has the options `HOT`. `earlier` has run the same program with a translator. */
export function heat(machine: Machine, earlier: Machine): Machine {
  const { hart, processor } = machine;
  const { accelerator, interpreter } = processor;
  if (!accelerator) return machine;
  hart.blocks().forEach((block, number) => {
    const before = earlier.hart.blocks()[number];
    const { slots } = before;
    for (let address = block.start; block.contains(address); address += 2) {
      const [old, slot] = [before.preparedAt(address), block.slotOf(address)];
      if (!old) continue;
      const faults = earlier.outcome.status === 'faulted' && address === earlier.hart.pc;
      block.slots[slot + Slot.Profile] = slots[slot + Slot.Profile] || (faults ? rehearse(earlier) : 0);
      const decoded = hart.decodeAt(address);
      if (decoded) interpreter.prepare(block, address, decoded).lastFrame = old.lastFrame;
    }
  });
  interpreter.hotThreshold = 0;
  const enter = accelerator.enter.bind(accelerator);
  accelerator.enter = (block, end, stopPc) => {
    if (block.contains(hart.pc)) block.setHeat(hart.pc, HOT.hotThreshold);
    return enter(block, end, stopPc);
  };
  return machine;
}
