// Which shortcut an instruction gets. None tells of an event, so an observer of one turns off those that would.
import type { Decoded } from '../../isa/instruction.js';
import { watchesMemory } from '../../objects/events.js';
import type { Site } from '../../objects/locals.js';
import { Register } from '../../objects/registers.js';
import type { CodeBlock } from '../code-block.js';
import type { Hart } from '../hart.js';
import { pointerRule, type PointerRule } from '../object/arithmetic.js';
import type { SymbolPointer } from '../object/code-objects.js';
import { followsUpperStackPointer, readsStackPointer } from '../object/handlers.js';
import type { ObjectHart } from '../object/hart.js';
import { siteOf } from '../object/narrowing.js';
import { templateName } from '../templates.js';
import { vectorPlan } from '../vector/plan.js';
// prettier-ignore
import {
  ARITHMETIC, BRANCHES, CALLS, EXPECTED_SHIFT, FIRST_ARITHMETIC, Fast, Field, HISTORY_BITS, NO_SHORTCUT,
  OnAccess, OnPointer, pack, type Shortcut,
} from './shortcut.js';

const { Zero, Ra, Sp } = Register;

const fitsAbove = (value: number, shift: number): boolean => (value << shift) >> shift === value;

function jump(hart: Hart, block: CodeBlock, fast: number, decoded: Decoded, address: number): Shortcut {
  const target = (address + decoded.immediate) | 0;
  const isPlain = block.contains(target) && (target & hart.misalignedBits) === 0;
  return isPlain ? pack(fast, decoded, block.placeOf(target)) : NO_SHORTCUT;
}

function arithmetic(decoded: Decoded, onPointer: number): Shortcut {
  const { instruction, immediate } = decoded;
  const index = ARITHMETIC.indexOf(templateName(instruction) ?? '');
  if (index < 0 || instruction.effect.kind !== 'arithmetic') return NO_SHORTCUT;
  return pack(
    (FIRST_ARITHMETIC + index) | onPointer,
    decoded,
    instruction.effect.second === 'rs2' ? 0 : immediate,
  );
}

function commonShortcut(hart: Hart, block: CodeBlock, decoded: Decoded, address: number): Shortcut {
  const { instruction, rd, rs1 } = decoded;
  const { effect, mnemonic } = instruction;
  const { events } = hart;
  const calls = rd === Ra ? CALLS : 0;
  if (effect.kind === 'arithmetic') return arithmetic(decoded, 0);
  if (effect.kind === 'branch' && BRANCHES.includes(mnemonic))
    return jump(hart, block, Fast.FirstBranch + BRANCHES.indexOf(mnemonic), decoded, address);
  if (
    (effect.kind === 'load' || effect.kind === 'store') &&
    !effect.indexed &&
    !watchesMemory(events) &&
    (hart.hasObjects || !hart.dialect.guardsGap)
  ) {
    const fast = effect.kind === 'store' ? Fast.Store : Fast.Load | (effect.signed ? OnAccess.Signed : 0);
    return pack(
      fast | ((effect.width - 1) << OnAccess.LastByte) | (rs1 === Sp ? OnAccess.ThroughSp : 0),
      decoded,
      // Any history will do to start with. This way, code that is translated early has both kinds.
      (decoded.immediate << HISTORY_BITS) | (address & 4 ? 0x5555 : 0),
    );
  }
  const plan = effect.kind === 'vector' ? vectorPlan(hart, decoded) : undefined;
  if (plan !== undefined) return pack(Fast.Vector, decoded, plan);
  if (mnemonic === 'lui') return pack(Fast.Constant, decoded);
  if (mnemonic === 'auipc')
    return pack(
      hart.hasObjects ? Fast.CodePointer : Fast.Constant,
      decoded,
      (address + decoded.immediate) | 0,
    );
  if (calls && events.calling) return NO_SHORTCUT;
  if (mnemonic === 'jal')
    return jump(hart, block, rd === Zero ? Fast.Jump : Fast.Link | calls, decoded, address);
  if (mnemonic !== 'jalr') return NO_SHORTCUT;
  if (rd !== Zero || rs1 !== Ra) return pack(Fast.Indirect | calls, decoded);
  return events.returning || decoded.immediate !== 0 ? NO_SHORTCUT : pack(Fast.Return, decoded);
}

function onPointer(rule: PointerRule | undefined): number {
  if (!rule) return 0;
  if (rule.picks || rule.framesOnly || (rule.other !== 'any' && rule.other !== 'negative'))
    return OnPointer.NeedsHandler;
  return (
    (rule.sides === 'right' ? 0 : OnPointer.KeepsLeft) |
    (rule.sides === 'left' ? 0 : OnPointer.KeepsRight) |
    (rule.other === 'negative' ? OnPointer.NeedsNegative : 0)
  );
}

function objectArithmetic(hart: ObjectHart, decoded: Decoded, address: number, site?: Site): Shortcut {
  const flags =
    onPointer(pointerRule(hart, decoded, address)) | (readsStackPointer(decoded) ? OnPointer.ReadsSp : 0);
  if (!site) return arithmetic(decoded, flags);
  if (site.kind === 'uncertain') return arithmetic(decoded, flags | OnPointer.Counts);
  if (site.kind !== 'placed' || hart.code.all.length > 1) return NO_SHORTCUT;
  hart.space.locals!.numberOfPlaced(address, site.local);
  const narrows = flags | OnPointer.Counts | OnPointer.Narrows;
  if (site.expected === undefined) return arithmetic(decoded, narrows);
  if (templateName(decoded.instruction) !== 'add' || !fitsAbove(site.expected, EXPECTED_SHIFT))
    return NO_SHORTCUT;
  return pack(
    Fast.AddExpecting | narrows,
    decoded,
    (site.expected << EXPECTED_SHIFT) | (decoded.immediate & 0xfff),
  );
}

function moveStackPointer(hart: ObjectHart, decoded: Decoded, address: number): Shortcut {
  const { instruction, rs1, immediate } = decoded;
  const { pushing, pushed, popping } = hart.events;
  if (instruction.mnemonic !== 'addi' || rs1 !== Sp || immediate % 4 !== 0 || immediate === 0)
    return NO_SHORTCUT;
  if (pushing || pushed || popping || followsUpperStackPointer(hart, decoded, address)) return NO_SHORTCUT;
  return pack(Fast.MoveSp, decoded, hart.positivePush ? immediate : -immediate);
}

/** The index takes the place of the source registers. */
function symbolPointer(decoded: Decoded, { base, index }: SymbolPointer): Shortcut {
  if (decoded.instruction.effect.kind !== 'special') return NO_SHORTCUT;
  if (base === 0) return pack(Fast.Constant, decoded, index);
  return fitsAbove(index, Field.Rs1)
    ? pack(Fast.StaticPointer | (index << Field.Rs1), decoded, base)
    : NO_SHORTCUT;
}

function objectShortcut(hart: ObjectHart, block: CodeBlock, decoded: Decoded, address: number): Shortcut {
  if (!hart.space.hasFastPaths) return NO_SHORTCUT;
  const symbol = hart.code.symbolPointers.get(address);
  const site = siteOf(hart, decoded, address);
  if (decoded.rd === Sp) return site || symbol ? NO_SHORTCUT : moveStackPointer(hart, decoded, address);
  if (symbol) return symbolPointer(decoded, symbol);
  if (decoded.instruction.effect.kind === 'arithmetic') return objectArithmetic(hart, decoded, address, site);
  return site || readsStackPointer(decoded) ? NO_SHORTCUT : commonShortcut(hart, block, decoded, address);
}

export function shortcutFor(hart: Hart, block: CodeBlock, decoded: Decoded, address: number): Shortcut {
  return (hart.hasObjects ? objectShortcut : commonShortcut)(hart as ObjectHart, block, decoded, address);
}
