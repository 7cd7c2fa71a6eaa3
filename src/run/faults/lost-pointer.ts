// Finds where data that is used as a pointer stopped being one, by running the program again.
import { ObjectHart } from '../../core/object/hart.js';
import { Area } from '../../objects/access.js';
import type { Observer } from '../../objects/events.js';
import type { Moment } from '../../objects/provenance.js';
import { isData } from '../../objects/words.js';
import { Machine } from '../machine.js';
import { runTo } from './history.js';

/** Watching is slow, so it starts this many instructions before the fault, and further back only if it must. */
const LOOKS_BACK = [1_000_000, 30_000_000];

/** The value may have been moved since, as by a field's offset. */
const NEARBY = 4096;

/** What takes a pointer apart, or hides it. Comparing and subtracting pointers are meant to give data. */
const DESTROYS = /^(s[lr][la]i?|xori?|ori?|mul|zext\.h|rev8|ro[lr]i?|pack)$/;

function watchForLoss(
  { hart, objectHart }: Machine,
  value: number,
  found: (moment: Moment, isExact: boolean) => void,
): Observer {
  const { registers, memory } = hart;
  const note = (view: number): void => {
    if (Math.abs(value - view) < NEARBY)
      found({ address: objectHart!.userAddress(), instruction: hart.instructions }, view === value);
  };
  let operand: number | undefined;
  return {
    accessing(access) {
      if (access.area !== Area.Tagged || access.isWholeWord) return;
      const word = memory.get(access.address);
      if (access.writes && registers.tag(access.source) !== 0) note(registers.value(access.source));
      else if (!isData(word)) note(objectHart!.space.tagged.viewOf(word));
    },
    // An instruction may overwrite its operand, so that is read as the one before it retires.
    retired(address, decoded) {
      if (
        operand !== undefined &&
        registers.tag(decoded?.rd ?? 0) === 0 &&
        Math.abs(value - operand) < NEARBY
      ) {
        const place = objectHart!.isLibraryCode(address) ? objectHart!.userAddress() : address;
        found({ address: place, instruction: hart.instructions - 1 }, operand === value);
      }
      const next = objectHart!.code.at(hart.pc)?.preparedAt(hart.pc)?.decoded ?? hart.decodeAt(hart.pc);
      const pointer = next && (registers.tag(next.rs1) !== 0 ? next.rs1 : next.rs2);
      const destroys = pointer && registers.tag(pointer) !== 0 && DESTROYS.test(next.instruction.mnemonic);
      operand = destroys ? registers.value(pointer) : undefined;
    },
  };
}

function looksLikeAddress({ space, code }: ObjectHart, value: number): boolean {
  const { constants, variables, stacks } = space.map;
  const areas = [constants, variables, stacks, space.heap.objectRange];
  return areas.some(({ start, end }) => value >= start && value <= end) || code.at(value) !== undefined;
}

/** The last time that a pointer with the register's value, or failing that one near it, was turned into data. */
export function findLoss(machine: Machine, register: number): Moment | undefined {
  const { objectHart: hart, instructions } = machine;
  const value = machine.hart.registers.value(register);
  if (!hart || hart.registers.tag(register) !== 0 || !looksLikeAddress(hart, value)) return undefined;
  if (!machine.canReplay) return undefined;
  let near: Moment | undefined;
  for (const distance of LOOKS_BACK) {
    const replica = machine.replica(false);
    let exact: Moment | undefined;
    runTo(replica, Math.max(0, instructions - distance));
    replica.processor.observe(
      watchForLoss(replica, value, (moment, isExact) => (isExact ? (exact = moment) : (near = moment))),
    );
    runTo(replica, instructions);
    if (exact || distance >= instructions) return exact ?? near;
  }
  return near;
}
