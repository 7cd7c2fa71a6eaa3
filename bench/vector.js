// The time for each element of a vector loop, as a multiple of the same scalar loop's in the interpreter.
//   npm run bench:vector -- [LOOP]
import { cpus } from 'node:os';
import { assemble, createMachine, leastOfRounds, processorMilliseconds } from './library.js';

const ROUNDS = 7;
const ELEMENTS = 4096;
const PASSES = 1000;
const ISA = '+zve32x';

/** Each goes over a0 elements: from a1 and a2, or down from a4, into a3. */
const LOOPS = {
  add: {
    scalar: ({ load, store, width }) => `
      ${load} t1, 0(a1); ${load} t2, 0(a2); add t1, t1, t2; ${store} t1, 0(a3)
      addi a1, a1, ${width}; addi a2, a2, ${width}; addi a3, a3, ${width}; addi a0, a0, -1`,
    vector: ({ bits, step }) => `
      vle${bits}.v v8, (a1); vle${bits}.v v16, (a2); vadd.vv v8, v8, v16; vse${bits}.v v8, (a3)
      ${step('a1', 'a2', 'a3')}`,
  },
  copy: {
    scalar: ({ load, store, width }) => `
      ${load} t1, 0(a1); ${store} t1, 0(a3); addi a1, a1, ${width}; addi a3, a3, ${width}; addi a0, a0, -1`,
    vector: ({ bits, step }) => `vle${bits}.v v8, (a1); vse${bits}.v v8, (a3); ${step('a1', 'a3')}`,
  },
  sum: {
    scalar: ({ load, width }) => `${load} t1, 0(a1); add t3, t3, t1; addi a1, a1, ${width}; addi a0, a0, -1`,
    vector: ({ bits, step }) => `vle${bits}.v v8, (a1); vredsum.vs v1, v8, v1; vmv.x.s t3, v1; ${step('a1')}`,
    after: ({ store }) => `${store} t3, 0(a3)`,
  },
  reverse: {
    scalar: ({ load, store, width }) => `
      ${load} t1, 0(a4); ${store} t1, 0(a3); addi a4, a4, -${width}; addi a3, a3, ${width}; addi a0, a0, -1`,
    vector: ({ bits, width, step }) => `
      li t1, -${width}; vlse${bits}.v v8, (a4), t1; vse${bits}.v v8, (a3); ${step('a3')}; sub a4, a4, t0`,
  },
  select: {
    scalar: ({ load, store, width }) => `
      ${load} t1, 0(a1); ${load} t2, 0(a2); bgeu t1, t2, 1f; ${store} t1, 0(a3)
      1: addi a1, a1, ${width}; addi a2, a2, ${width}; addi a3, a3, ${width}; addi a0, a0, -1`,
    vector: ({ bits, step }) => `
      vle${bits}.v v8, (a1); vle${bits}.v v16, (a2); vmsltu.vv v0, v8, v16; vse${bits}.v v8, (a3), v0.t
      ${step('a1', 'a2', 'a3')}`,
  },
  // vaaddu has no fast path.
  average: {
    scalar: ({ load, store, width }) => `
      ${load} t1, 0(a1); ${load} t2, 0(a2); add t1, t1, t2; addi t1, t1, 1; srli t1, t1, 1; ${store} t1, 0(a3)
      addi a1, a1, ${width}; addi a2, a2, ${width}; addi a3, a3, ${width}; addi a0, a0, -1`,
    vector: ({ bits, step }) => `
      vle${bits}.v v8, (a1); vle${bits}.v v16, (a2); vaaddu.vv v8, v8, v16; vse${bits}.v v8, (a3)
      ${step('a1', 'a2', 'a3')}`,
  },
};

const SIZES = {
  bytes: { width: 1, bits: 8, load: 'lbu', store: 'sb' },
  words: { width: 4, bits: 32, load: 'lw', store: 'sw' },
};

const pattern = (step) => Array.from({ length: ELEMENTS }, (_, index) => (index * step) % 1e8).join(', ');

function program(body, after = '') {
  const source = `
    .data
    left:  .word ${pattern(12345)}
    right: .word ${pattern(777)}
    sums:  .zero ${4 * ELEMENTS}
    .text
    main:  li s0, ${PASSES}
    pass:  li a0, ${ELEMENTS}; la a1, left; la a2, right; la a3, sums; la a4, left + ${4 * ELEMENTS - 4}
    loop:  ${body}
           bnez a0, loop
           ${after}
           addi s0, s0, -1; bnez s0, pass
           la a1, sums; li a0, 1; li a2, ${4 * ELEMENTS}; li a7, 64; ecall
           li a0, 0; ret`;
  return assemble(source, { isa: ISA });
}

function vectorBody(loop, size, lmul) {
  const step = (...pointers) =>
    `sub a0, a0, t0; ${size.width > 1 ? 'slli t0, t0, 2;' : ''} ${pointers.map((each) => `add ${each}, ${each}, t0`).join('; ')}`;
  return `vsetvli t0, a0, e${size.bits}, ${lmul}, ta, ma; ${loop.vector({ ...size, step })}`;
}

const COLUMNS = [
  ['m8', 'interpreter'],
  ['m8', 'auto'],
  ['m1', 'interpreter'],
  ['m1', 'auto'],
];

console.log(
  `${cpus()[0].model}, Node ${process.version}; processor time, the least of ${ROUNDS} rounds; VLEN 128`,
);
console.log(
  ''.padEnd(22) +
    ['scalar, ns', ...COLUMNS.map((each) => each.join(', '))].map((each) => each.padStart(17)).join(''),
);
for (const flat of [false, true]) {
  for (const [name, loop] of Object.entries(LOOPS).filter(([each]) => (process.argv[2] ?? each) === each)) {
    for (const [sizeName, size] of Object.entries(SIZES)) {
      const outputs = new Set();
      const timer = (code, engine) => () => {
        const machine = createMachine(code, { isa: ISA, flat, engine, heap: '1m' });
        const milliseconds = processorMilliseconds(() => machine.run());
        if (machine.outcome.status !== 'exited') throw new Error(machine.faultMessage());
        if (outputs.add(machine.output).size > 1) throw new Error(`the loops of '${name}' disagree`);
        return milliseconds;
      };
      const [scalar, ...vectors] = leastOfRounds(ROUNDS, [
        timer(program(loop.scalar(size), loop.after?.(size)), 'interpreter'),
        ...COLUMNS.map(([lmul, engine]) =>
          timer(program(vectorBody(loop, size, lmul), loop.after?.(size)), engine),
        ),
      ]);
      const cells = [(1e6 * scalar) / (ELEMENTS * PASSES), ...vectors.map((each) => each / scalar)];
      console.log(
        `${flat ? 'flat' : 'objects'}, ${name} ${sizeName}`.padEnd(22) +
          cells.map((each) => each.toFixed(2).padStart(17)).join(''),
      );
    }
  }
}
