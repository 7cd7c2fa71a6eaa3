// Rules that are changed in one place and not in another, and holes that the machine once had.
import { CodeBlock } from '../../src/core/code-block.js';
import { NO_SHORTCUT } from '../../src/core/shortcuts/shortcut.js';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { fault } from '../../src/check/oracle/values.js';
import { Campaign } from '../../src/check/stress/campaign.js';
import { runCommand } from '../../src/check/stress/failure-file.js';
import { shrink } from '../../src/check/stress/shrink.js';
import { generateTrial } from '../../src/check/stress/trial.js';
import { Hart } from '../../src/core/hart.js';
import { ObjectHart } from '../../src/core/object/hart.js';
import { Marker } from '../../src/gc/marker.js';
import { Area } from '../../src/objects/access.js';
import { Fault } from '../../src/objects/fault.js';
import { Kind, kindOf } from '../../src/objects/pointers.js';
import { Register } from '../../src/objects/registers.js';

const { before, hooked } = vi.hoisted(() => {
  const before = new Map();
  const hooked = (name, hook) => async (original) => {
    const module = await original();
    return { ...module, [name]: (...args) => (before.get(hook)?.(...args), module[name](...args)) };
  };
  return { before, hooked };
});

vi.mock('../../src/check/oracle/memory.js', (original) => hooked('store', 'oracle')(original));
vi.mock('../../src/core/object/loads-and-stores.js', (original) => hooked('store', 'handler')(original));
vi.mock('../../src/core/object/atomics.js', (original) => hooked('storeConditional', 'sc.w')(original));

afterEach(() => {
  before.clear();
  vi.restoreAllMocks();
});

function firstFailure(engine, count) {
  const settings = { seed: 1, engine };
  const { failed } = new Campaign(settings).run({ first: 1, stride: 1, count });
  return failed && generateTrial(settings, failed);
}

/** A rule against some stores to an ordinary object. */
function refuse(places, { inHandler, inOracle }) {
  const handler = ({ registers }, source, base, offset) => {
    if (
      kindOf(registers.tag(base)) === Kind.Ordinary &&
      inHandler(kindOf(registers.tag(source)), offset, source)
    )
      throw new Fault('code-check', 'the new rule');
  };
  const oracle = (world, source, value, { base, offset }) => {
    const { kind, origin } = world.get(base).target ?? {};
    if (kind === 'ordinary' && origin !== 'constant' && inOracle(value.target?.kind, offset, source))
      fault('code-check');
  };
  for (const place of places) before.set(place, { handler, oracle }[place]);
}

const FRAME_POINTERS = { inHandler: (kind) => kind === Kind.Frame, inOracle: (kind) => kind === 'frame' };
/** Only a plain store has a register of the program's as its source, and a store of sp may fault before it gets here. */
const isSeventhWord = (_, offset, source) => offset === 24 && source > 2 && source < 32;
const SEVENTH_WORD = { inHandler: isSeventhWord, inOracle: isSeventhWord };

function dropShortcuts() {
  const { remember } = CodeBlock.prototype;
  vi.spyOn(CodeBlock.prototype, 'remember').mockImplementation(function (address, prepared) {
    remember.call(this, address, prepared, NO_SHORTCUT);
  });
}

describe('a stricter rule is reported', () => {
  test.each(['handler', 'oracle'])('if only the %s has it', (place) => {
    refuse([place], FRAME_POINTERS);
    expect(shrink(firstFailure('interpreter', 100)).violation.message).toContain('code-check');
  });

  test("if the interpreter's shortcuts lack it", () => {
    refuse(['handler', 'oracle'], SEVENTH_WORD);
    expect(shrink(firstFailure('interpreter', 200)).lines.join('\n')).toMatch(/^s[whb] \w+, 24\(/m);
  });

  test('if translated code lacks it, and then only', () => {
    refuse(['handler', 'oracle'], FRAME_POINTERS);
    dropShortcuts();
    const trial = firstFailure('auto', 1000);
    let attempts = 0;
    const failure = shrink(trial, () => attempts++ < 40);
    expect(failure.violation).toMatchObject({
      kind: 'engines',
      message: expect.stringContaining('code-check'),
    });
    expect(failure.lines.length).toBeLessThan(trial.lines.length);
    expect(runCommand(failure, 'cut-short.s')).toBeUndefined();
    expect(shrink({ ...trial, hotThreshold: undefined })).toBeUndefined();
  });
});

test.each([
  [
    'a load that faults takes a byte from a device',
    () => {
      const { locate } = ObjectHart.prototype;
      vi.spyOn(ObjectHart.prototype, 'locate').mockImplementation(function (...args) {
        const access = locate.apply(this, args);
        const faults = this.decodeAt(this.pc).rd === Register.Sp && !this.machineMode;
        if (access.area === Area.Device && faults) this.console.readByte();
        return access;
      });
    },
  ],
  [
    'a reservation outlives its frame',
    () =>
      before.set('sc.w', ({ registers }, { rs1 }) =>
        registers.setAttribute(Register.Reservation, registers.attribute(rs1)),
      ),
  ],
  [
    'a service takes a pointer as a size',
    () =>
      vi.spyOn(Hart.prototype, 'lengthIn').mockImplementation(function (register) {
        return this.registers.value(register);
      }),
  ],
  [
    'a freed object shrinks from under its pointers',
    () => {
      const { shrink } = Marker.prototype;
      vi.spyOn(Marker.prototype, 'shrink').mockImplementation(function (base) {
        shrink.call(this, base, 0);
      });
    },
  ],
])('a hole is found: %s', (_, open) => {
  open();
  expect(firstFailure('interpreter', 1500)).toBeDefined();
});
