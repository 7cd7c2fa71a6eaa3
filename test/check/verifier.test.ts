import { BOX_LOCAL_SHIFT, cellAddress } from '../../src/objects/words.js';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { assemble } from '../../src/asm/assemble.js';
import { quickLink } from '../../src/check/stress/quick-link.js';
import { generateTrial } from '../../src/check/stress/trial.js';
import { Compactor } from '../../src/gc/compactor.js';
import { KeySweep } from '../../src/gc/key-sweep.js';
import { Marker } from '../../src/gc/marker.js';
import { Kind } from '../../src/objects/pointers.js';
import { createMachine } from '../../src/run/machine.js';

afterEach(() => vi.restoreAllMocks());

// s1 holds a box, a pointer, a live frame pointer and a dangling one. Garbage lies before it.
const PROGRAM = assemble(`
main:   addi sp, sp, -16
        sw ra, 12(sp)
        alci t0, 64
        alci s1, 16
        li t0, 0x7fffffff
        sw t0, 0(s1)
        alci.d s2, 8
        sw t0, 0(s2)
        sw s2, 4(s1)
        sw sp, 8(s1)
        call leak
        call leak
        sw s3, 12(s1)
        call inner
leak:   addi sp, sp, -16
        mv s3, sp
        addi sp, sp, 16
        ret
inner:  addi sp, sp, -16
        li a7, 10
here:   ecall
`);

function prepared(options = {}) {
  const machine = createMachine(PROGRAM, { heap: '4k', stack: '1k', verifyHeap: true, ...options });
  const stop = PROGRAM.symbols.find(({ name }) => name === 'here').address;
  while (machine.pc !== stop) machine.step();
  return { machine, memory: machine.hart.memory, object: machine.register('s1').base };
}

function reasonAfter(machine, work = 'collect-heap') {
  machine.collect(work);
  return machine.outcome.fault?.reason;
}

/** Makes a method do something more when it is done. */
function followWith(prototype, name, more) {
  const original = prototype[name];
  vi.spyOn(prototype, name).mockImplementation(function (...args) {
    original.apply(this, args);
    more(this);
  });
}

describe('--verify-heap', () => {
  test('accepts the work of both collectors', () => {
    const { machine } = prepared();
    for (let round = 0; round < 12; round++) {
      expect(reasonAfter(machine, 'step-sweep')).toBeUndefined();
      expect(reasonAfter(machine)).toBeUndefined();
    }
    expect(machine.stats().keySweeps).toBeGreaterThan(0);
    expect(machine.run()).toEqual({ status: 'exited', exitCode: 0 });
  });

  test('fills exactly what a collection vacates with junk', () => {
    const { machine, memory } = prepared();
    const { heap } = machine.objectHart.space;
    const before = heap.address;
    machine.collect();
    const words = (start, end) => [...memory.words.subarray(start / 4, end / 4)];
    expect(words(heap.address, before)).toEqual(new Array(20).fill(0xdeadbeef | 0));
    expect(words(heap.start, heap.address)).not.toContain(0xdeadbeef | 0);
  });

  test.each([
    ['two words that share a primitive', (m, object) => m.set(object + 4, m.get(object)), /shares the box/],
    ['two words that share a pointer', (m, object) => m.set(object, m.get(object + 8)), /shares the box/],
    ['a pointer to nothing', (m, object) => m.add(object + 4, 0x400), /where no object starts/],
    ['a box that is none', (m, object) => m.add(object, -0x100), /names a box/],
    ['a forged frame header', (m, object) => m.set(object, 0x1f), /looks like a frame's header/],
    ['a smashed header', (m, object) => m.set(object - 4, 0xffffff0), /impossible header/],
  ])('finds %s before a collector follows it', (_, damage, reason) => {
    const { machine, memory, object } = prepared();
    damage(memory, object);
    expect(reasonAfter(machine)).toMatch(/^heap verification failed before a heap collection: /);
    expect(machine.outcome.fault.reason).toMatch(reason);
    expect(machine.faultMessage()).toContain('a defect of the simulator');
  });

  test('finds a collector that changes data', () => {
    const { machine, memory } = prepared();
    followWith(Compactor.prototype, 'compact', () => memory.add(machine.register('s2').base, -1));
    expect(reasonAfter(machine)).toMatch(/held the data 0x7fffffff and now holds the data 0x7ffffffe/);
  });

  test("finds a collector that changes a boxed pointer's variable", () => {
    const { machine, memory } = prepared();
    const box = () => cellAddress(memory.get(machine.register('s1').base + 8));
    followWith(Compactor.prototype, 'compact', () => memory.add(box() - 4, 1 << BOX_LOCAL_SHIFT));
    expect(reasonAfter(machine)).toMatch(/held the bits .* and now holds the bits/);
  });

  test('finds a change at the start of a large picture', () => {
    const machine = createMachine(assemble('nop\n .data\n many: .zero 1024'), { verifyHeap: true });
    followWith(Compactor.prototype, 'compact', () => machine.hart.registers.setData(5, 7));
    expect(reasonAfter(machine)).toMatch(/t0 held the data 0x00000000 and now holds the data 0x00000007/);
  });

  test('finds a freed object that shrinks from under its pointer', () => {
    const source = 'alci a0, 200\n addi s1, a0, 100\n li a7, 0x5a01\n ecall\n nop';
    const machine = createMachine(assemble(source), { heap: 256, verifyHeap: true });
    const { shrink } = Marker.prototype;
    vi.spyOn(Marker.prototype, 'shrink').mockImplementation(function (base) {
      shrink.call(this, base, 0);
    });
    machine.run(5);
    expect(reasonAfter(machine)).toMatch(/now holds a pointer to index 100, outside the cell/);
  });

  test('finds a collector that leaves a register behind', () => {
    const { machine } = prepared();
    vi.spyOn(Compactor.prototype, 'updateRegisters').mockImplementation(() => {});
    expect(reasonAfter(machine)).toMatch(/after a heap collection: s1 points at .*where no object starts/);
  });

  test('finds a register that takes its object for another kind', () => {
    const { machine, object } = prepared();
    machine.hart.registers.setTag(9, object | Kind.DataOnly);
    expect(reasonAfter(machine)).toMatch(/s1 takes the object at .* for another kind/);
  });

  test('finds a collector that keeps garbage', () => {
    const { machine } = prepared();
    followWith(Marker.prototype, 'markFrom', ({ cells }) => (cells.mark(0, 5), cells.finish()));
    expect(reasonAfter(machine)).toMatch(/80 bytes that nothing reaches were kept/);
  });

  test('finds a sweep that loses a live pointer', () => {
    const { machine } = prepared();
    vi.spyOn(KeySweep.prototype, 'rekeyRegisters').mockImplementation(() => {});
    expect(reasonAfter(machine, 'sweep-keys')).toMatch(
      /sp held a working pointer .* now holds a dangling pointer/,
    );
  });

  test('sees the draft collector revive a pointer', () => {
    const { machine } = prepared({ disable: ['poisoning'] });
    expect(reasonAfter(machine, 'sweep-keys')).toMatch(/s3 held a dangling pointer and now holds a working/);
  });
});

describe('a weakened machine', () => {
  test('still lets the draft collector revive a pointer', () => {
    const { machine } = prepared({ disable: ['poisoning'], verifyHeap: false });
    expect(reasonAfter(machine, 'sweep-keys')).toBeUndefined();
    expect(machine.register('s3').state).toBe('live');
  });

  test('stops before a collector follows an overwritten header', () => {
    const program = assemble('alci s1, 12\n alci s2, 8\n li t0, -1\n sw t0, 12(s1)\n nop\n nop');
    const { fault } = createMachine(program, {
      disable: ['bounds'],
      gcEvery: 1,
      heap: '1k',
      stack: '1k',
    }).run();
    expect(fault.reason).toMatch(/^the machine's own bookkeeping was overwritten: the cell at/);
  });

  test.each([['bounds'], ['keys'], ['colours'], ['bounds', 'keys', 'colours', 'poisoning']])(
    'never fails the host, without %s and perhaps more',
    (...disable) => {
      let machine;
      const faults = new Set();
      for (let number = 1; number <= 250; number++) {
        const { lines, settings } = generateTrial({ seed: 9, disable: [], engine: 'interpreter' }, number);
        machine = createMachine(quickLink(lines), {
          ...settings,
          disable,
          engine: 'interpreter',
          reuse: machine,
        });
        const { fault } = machine.run();
        if (fault && number % 5 === 0) expect(machine.faultMessage()).toContain(fault.name);
        faults.add(fault?.name);
      }
      expect(faults.size).toBeGreaterThan(4);
    },
  );
});
