// A second model, written for clarity. It has a latch for each stage and moves instructions a cycle at a time. It
// finds hazards by looking at what is in the later stages, and shares no code with src/timing.
import { Area } from '../../src/objects/access.js';

/** Runs the machine, and notes what each instruction did. */
export function recordRun(machine) {
  const { hart } = machine;
  const { registers } = hart;
  const all: object[] = [];
  let now;
  const start = () => (now = { sp: registers.value(2), boxes: {} });
  start();
  machine.processor.observe({
    attempting: start,
    accessing: ({ address, width, writes, area }) =>
      Object.assign(now, {
        address,
        width,
        tagged: area === Area.Tagged,
        [writes ? 'writes' : 'reads']: true,
      }),
    boxed: (action, kind, address) => (now.boxes[action] = { kind, address }),
    keyChecked: (register) => (now.keyAt = registers.tag(register) & ~15),
    allocating: (_, bytes) => (now.bytes = bytes),
    allocated: (base) => (now.object = base),
    pushed: (base) => (now.pushed = base),
    popping: (base) => (now.popped = base),
    retired(pc, decoded) {
      const { effect, mnemonic } = decoded.instruction;
      const taken =
        effect.kind === 'branch' && effect.taken(registers.value(decoded.rs1), registers.value(decoded.rs2));
      const after = {
        tag: registers.tag(decoded.rd),
        spAfter: registers.value(2),
        top: registers.tag(2) & ~15,
      };
      all.push({ ...now, ...decoded, ...after, pc, mnemonic, kind: effect.kind, taken });
      start();
    },
  });
  machine.run();
  return all;
}

class PlainCache {
  sets = new Map();
  busyFor = 0;
  openWord;
  constructor(
    readonly shape,
    readonly bus,
  ) {}

  get through() {
    return this.shape.size !== 'perfect' && this.shape.writes === 'through';
  }

  read(address) {
    const { size, line, ways, miss } = this.shape;
    if (size === 'perfect') return 0;
    const number = Math.floor((address >>> 0) / line);
    const index = number % (size / line / ways);
    const set = this.sets.get(index) ?? [];
    this.sets.set(index, [number, ...set.filter((each) => each !== number)].slice(0, ways));
    return set.includes(number) ? 0 : miss;
  }

  write(address) {
    if (!this.through) return this.read(address) * Number(this.shape.writes === 'back');
    const word = Math.floor((address >>> 0) / this.bus);
    const age = this.shape['write-cycles'] - this.busyFor;
    const wait =
      age === 1 && word === this.openWord ? 0 : Math.min(this.busyFor, this.shape['write-cycles'] - 1);
    [this.busyFor, this.openWord] = [this.shape['write-cycles'], word];
    return wait;
  }
}

/** Returns the cycles in all, the stalls by cause, and the cycle at which each instruction entered each stage. */
export function simulate(run, core, { reusesBoxes }) {
  const { stages } = core.pipeline;
  const [EX, ME, AT, BRANCH, JUMP, PREDICT] = [
    'execute',
    'memory',
    'attribute',
    'branch',
    'jump',
    'predict',
  ].map((role) => stages.indexOf(core.pipeline[role]));
  const [code, data, attributes] = ['instruction-cache', 'data-cache', 'attribute-cache'].map(
    (name) => new PlainCache(core[name], core.objects.bus),
  );
  const counters = new Map();
  const stalls = {};
  const entered: number[][] = run.map(() => []);
  const latches = stages.map((): any => undefined); // eslint-disable-line @typescript-eslint/no-explicit-any
  let [cycle, next, wrongPc] = [0, 0, undefined as number | undefined];
  const count = (cause, cycles = 1) => cycles > 0 && (stalls[cause] = (stalls[cause] ?? 0) + cycles);
  const freeze = (cause, cycles) => count(cause, cycles) && (cycle += cycles);

  const hasHeader = ({ tag }) => (tag & 7) >= 2 && (tag & 7) <= 6;
  const merges = (op) =>
    core.objects['split-stores'] &&
    op.writes &&
    op.tagged &&
    ((op.width === 1 && op.address % 2 === 1) || (op.width === 2 && op.address % 4 === 2));
  const looksForBox = (op) => reusesBoxes && op.boxes.make;

  function holdsOf(op) {
    const { multiply, divide, atomic } = core.latency;
    const latency = /^mul/.test(op.mnemonic)
      ? multiply
      : /^(div|rem)/.test(op.mnemonic)
        ? divide
        : op.kind === 'atomic'
          ? atomic
          : 1;
    return [
      ...Array(latency - 1).fill('long-operations'),
      ...(op.keyAt ? ['key-checks'] : []),
      ...(merges(op) ? ['partial-stores'] : looksForBox(op) ? ['box-making'] : []),
    ];
  }

  function predictsTaken(op) {
    if (core.prediction.kind !== 'two-bit') return core.prediction.kind === 'static' && op.immediate <= 0;
    const index = Math.floor((op.pc >>> 0) / 4) % core.prediction.entries;
    const counter = counters.get(index) ?? 1;
    counters.set(index, Math.max(0, Math.min(3, counter + (op.taken ? 1 : -1))));
    return counter >= 2;
  }

  /** By stage: where the fetch goes as the instruction leaves it. */
  function redirectsOf(op) {
    if (op.mnemonic === 'jal' || op.mnemonic === 'jalr')
      return { [op.mnemonic === 'jal' ? JUMP : BRANCH]: 'right' };
    if (op.kind !== 'branch') return {};
    if (!predictsTaken(op)) return op.taken ? { [BRANCH]: 'right' } : {};
    return op.taken ? { [PREDICT]: 'right' } : { [PREDICT]: op.pc + op.immediate, [BRANCH]: 'right' };
  }

  function fetch() {
    if (wrongPc !== undefined) return { wrong: true, pc: (wrongPc += 4) - 4, length: 0 };
    if (next === run.length) return undefined;
    const op = { ...run[next], index: next++ };
    Object.assign(op, { holds: holdsOf(op), redirects: redirectsOf(op) });
    if (Object.keys(op.redirects).length > 0) wrongPc = op.pc + op.length;
    return op;
  }

  /** What keeps this instruction out of the execute stage. */
  function hazardOf(op) {
    const unready = (register, stage, applies) => {
      const at = latches.findIndex((older, index) => index >= EX && older?.rd === register);
      return register !== 0 && at >= 0 && at < stage && applies(latches[at]);
    };
    const sources = [op.rs1, op.rs2, op.rs3];
    if (sources.some((register) => unready(register, ME, (older) => older.reads))) return 'load-use';
    if (sources.some((register) => unready(register, AT, (older) => older.reads && older.boxes.open)))
      return 'box-opening';
    const usesBase = op.reads || op.writes || op.mnemonic === 'jalr';
    const fetchesHeader = (older) => (older.reads && hasHeader(older)) || older.popped;
    return usesBase && unready(op.rs1, AT, fetchesHeader) ? 'attribute-fetch' : undefined;
  }

  function clear(start, end) {
    const { bus, 'clear-start': setUp, 'clear-cycles': each } = core.objects;
    freeze('zeroing', setUp);
    for (let word = Math.floor(start / bus); word * bus < end; word++) {
      const isFirst = word * bus <= start;
      freeze('zeroing', data.through && !isFirst ? Math.max(each, data.shape['write-cycles']) : each);
    }
    if (data.through) freeze('data-cache', data.write(end - 1));
    else for (let address = start; address < end; address += 4) freeze('data-cache', data.write(address));
  }

  function memoryStage(op) {
    if (merges(op) || looksForBox(op)) freeze('data-cache', data.read(op.address));
    if (op.reads || op.boxes.reuse) freeze('data-cache', data.read(op.address));
    if (op.writes && !op.boxes.reuse) freeze('data-cache', data.write(op.address));
    if (op.object) clear(op.object, op.object + Math.ceil((op.bytes + 4) / 16) * 16 - 4);
    if (op.pushed) clear(op.spAfter, op.pushed);
  }

  function attributeStage(op) {
    const { open, make, reuse } = op.boxes;
    const passes: [string, string, number][] = [];
    const header = (op.tag & ~15) - 4;
    if (op.reads && open) passes.push(['box-opening', 'read', open.address]);
    if (op.reads && open?.kind === 'pointer' && op.tag)
      passes.push(['box-opening', 'read', hasHeader(op) ? header : open.address]);
    if (op.reads && !open && hasHeader(op)) passes.push(['attribute-fetch', 'read', header]);
    const written =
      make ?? reuse ?? (op.writes && !op.reads && open?.kind === 'primitive' ? open : undefined);
    if (written) passes.push(['box-making', 'write', written.address]);
    if (op.object) passes.push(['headers', 'write', op.object - 4]);
    if (op.pushed) passes.push(['headers', 'write', op.pushed]);
    if (op.popped) passes.push(['headers', 'read', op.top], ['headers', 'write', op.popped]);
    if (op.keyAt) freeze('attribute-cache', attributes.read(op.keyAt));
    passes.forEach(([cause, action, address], pass) => {
      if (pass > 0 || (AT === ME && (op.reads || op.writes))) freeze(cause, 1);
      freeze('attribute-cache', attributes[action](address));
    });
  }

  const isReal = (op) => op !== undefined && !op.wrong;
  do {
    const hold = latches[EX]?.holds?.shift();
    const hazard = !hold && isReal(latches[EX - 1]) ? hazardOf(latches[EX - 1]) : undefined;
    // The stages before this one stay as they are, and it gets a bubble.
    const firstMoved = hold ? EX + 1 : hazard ? EX : 0;
    if (hold ?? hazard) count(hold ?? hazard);
    for (let stage = stages.length - 1; stage >= firstMoved; stage--) {
      const target = latches[stage]?.redirects?.[stage];
      if (target === undefined) continue;
      // A bubble for each stage behind it, unless the run ends here.
      if (latches[stage].index < run.length - 1)
        count('branches', latches.slice(0, stage).filter(Boolean).length);
      latches.fill(undefined, 0, stage);
      wrongPc = target === 'right' ? undefined : target;
    }
    const leaving = firstMoved === 0 ? latches[0] : undefined;
    if (leaving) freeze('instruction-cache', code.read(leaving.pc));
    if (leaving?.length === 4) freeze('instruction-cache', code.read(leaving.pc + 2));
    for (let stage = stages.length - 1; stage > firstMoved; stage--) latches[stage] = latches[stage - 1];
    if (firstMoved < stages.length) latches[firstMoved] = firstMoved === 0 ? fetch() : undefined;
    if (!latches.some(isReal) && next === run.length) break;

    const started = ++cycle;
    for (const cache of [data, attributes]) cache.busyFor = Math.max(0, cache.busyFor - 1);
    for (let stage = stages.length - 1; stage >= 0; stage--) {
      const op = latches[stage];
      if (!isReal(op)) continue;
      entered[op.index][stage] ??= started;
      // One that stays in the execute stage reaches memory in its last cycle there.
      if (stage === EX && op.holds.length > 0) continue;
      if (stage === ME) memoryStage(op);
      if (stage === AT) attributeStage(op);
    }
  } while (cycle < 1e7);
  return { cycles: cycle, stalls, entered };
}
