// The services that allocate, free and jump, which programs call too often for a visit to the host: fast paths of
// core/services.
import { CService } from '../../core/services/c-runtime.js';
import { ALLOCATE_SERVICE } from '../../core/services/services.js';
import { Tombstone } from '../../objects/cells.js';
import { REGISTER_BYTES, RegisterField, State } from '../../objects/memory.js';
import { Kind, READ_ONLY } from '../../objects/pointers.js';
import { ProvenanceField } from '../../objects/provenance.js';
import { ROOT_REGISTERS, Register } from '../../objects/registers.js';
import { CELL_ALIGNMENT, HEADER_BYTES, HeaderFlag, HeaderTag } from '../../objects/words.js';
import { add, and, eq, load, ltu, ne, or, store, storeFloatDifference } from '../../wasm/expressions.js';
import { only } from '../facts.js';
import type { Step } from '../region.js';
import { openObject } from './accesses.js';
import { allocate, sizeIn } from './allocation.js';
import { longJump, setJump } from './jumps.js';
import { forgetChecks, withMarked, type ObjectEmitter } from './pointers.js';

const { A0, A1, A7 } = Register;
const ORDINARY = only(Kind.Ordinary);

/** Serves `bad-allocation`. */
function malloc(emitter: ObjectEmitter, site: number): void {
  emitter.requireData(A1);
  emitter.exitIf(ne(emitter.value(A1), CELL_ALIGNMENT));
  allocate(emitter, A0, HeaderTag.Ordinary, sizeIn(emitter, A0), 0, site);
}

/** Serves `invalid-free` and `use-after-free`. */
function free(emitter: ObjectEmitter, site: number): void {
  const { base, size } = openObject(emitter, A0, ORDINARY);
  emitter.exitIf(or(ne(emitter.value(A0), base), ltu(base, emitter.hart.space.heap.lowestBase)));
  emitter.flush();
  emitter.emit(
    store(base, Tombstone.CellBytes, and(add(size, HEADER_BYTES + CELL_ALIGNMENT - 1), -CELL_ALIGNMENT)),
    storeFloatDifference(base, Tombstone.FreedAfter, State.BudgetEnd, emitter.left),
    store(base, -HEADER_BYTES, or(load(base, -HEADER_BYTES), HeaderFlag.Freed)),
  );
  const { provenance } = emitter.hart.space;
  if (provenance) emitter.emit(store(base, provenance.distance + ProvenanceField.FreedAt, site));
  const freedTag = emitter.hold(add(base, Kind.Ordinary));
  for (let register = 1; register < ROOT_REGISTERS; register++) {
    if (register === Register.Sp || (register < 32 && !emitter.mayBe(register, withMarked(ORDINARY))))
      continue;
    const place = register * REGISTER_BYTES;
    const holdsIt = eq(and(load(place, RegisterField.Tag), ~READ_ONLY), freedTag);
    emitter.body.when(holdsIt, () => emitter.emit(store(place, RegisterField.Attribute, 0)));
  }
  forgetChecks(emitter, ORDINARY);
}

/** Provenance names the user's call, which is known here only if it was inlined. */
function userSite({ hart, address }: ObjectEmitter, { calls }: Step): number | undefined {
  return hart.space.provenance ? [address, ...calls].find((place) => !hart.isLibraryCode(place)) : address;
}

const FAST_PATHS = new Map<number | undefined, (emitter: ObjectEmitter, site: number) => void>([
  [ALLOCATE_SERVICE, (emitter) => allocate(emitter, A0, HeaderTag.Ordinary, sizeIn(emitter, A0), 0)],
  [CService.Allocate, malloc],
  [CService.Free, free],
  [CService.SetJump, setJump],
  [CService.LongJump, longJump],
]);

/** Returns false for a service that it leaves to the host. Serves `unknown-service`. */
export function emitService(emitter: ObjectEmitter, step: Step): boolean {
  const fastPath = FAST_PATHS.get(emitter.known(A7).constant);
  const site = userSite(emitter, step);
  if (!fastPath || site === undefined || emitter.hart.dialect.services !== 'common') return false;
  emitter.exitIf(load(Register.Mtvec * REGISTER_BYTES));
  fastPath(emitter, site);
  return true;
}
