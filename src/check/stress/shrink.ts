// Cuts a failing program down to a few lines that fail in the same way.
import { decode } from '../../isa/decode.js';
import { disassemble } from '../../isa/disassemble.js';
import { instructionSet } from '../../isa/instruction-set.js';
import type { MachineSettings } from '../../run/settings/settings.js';
import { Judge, type Violation } from './judge.js';
import { quickLink } from './quick-link.js';
import type { Trial } from './trial.js';
import { VECTOR_ISA } from './vector.js';

export interface Failure extends Trial {
  readonly violation: Violation;
}

/** Asked before each attempt, with the shortest failure so far. Once it says no, that is the result. */
export type GoOn = (best: Failure) => boolean;

/** Of cuts by chance. They are counted, so that a result in good time is the same on any computer. */
const MOST_ATTEMPTS = 800;

// prettier-ignore
const OPTIONAL_SETTINGS = [
  'verifyHeap', 'gcSeed', 'gcEvery', 'sweepEvery', 'sweepCells', 'gcThreshold', 'keyBits', 'privilege', 'rules',
] as const satisfies (keyof MachineSettings)[];

const STEADY_SWEEPS = { gcEvery: undefined, gcSeed: undefined, sweepEvery: 1, sweepCells: undefined };

const labelIn = (line: string): string | undefined => (line.endsWith(':') ? line.slice(0, -1) : undefined);
const namesIn = (line: string): string[] => (labelIn(line) ? [] : line.split(/[ ,+]/));

/** Labels and directives stay while anything needs them, so that few candidates fail to assemble. */
const isInstruction = (line: string): boolean =>
  !labelIn(line) && line !== 'private' && !/^\.(?!insn)/.test(line);

const startsSection = (line: string): boolean => line === '.data' || line.startsWith('.section');

function withoutUnusedLabels(lines: readonly string[]): string[] {
  const dataStart = lines.findIndex(startsSection);
  const code = dataStart < 0 ? lines : lines.slice(0, dataStart);
  const data = lines.slice(code.length);
  const used = new Set(['main', '@library', ...code.flatMap(namesIn)]);
  const needsData = data.some((line) => used.has(labelIn(line) ?? ':'));
  return [...code.filter((line) => used.has(labelIn(line) ?? 'main')), ...(needsData ? data : [])];
}

class Shrinker {
  private readonly judge = new Judge();
  private attempts = 0;

  constructor(
    public best: Failure,
    private readonly goOn: GoOn,
  ) {}

  run(): void {
    // Without the translator, each attempt is many times quicker.
    this.attempt({ hotThreshold: undefined });
    for (
      let size = 2 ** Math.floor(Math.log2(this.best.lines.length / 2));
      size >= 1;
      size = Math.floor(size / 2)
    )
      this.removeRuns(size);
    for (let before = Infinity; this.best.lines.length < before;) {
      before = this.best.lines.length;
      this.removeRuns(1);
      this.removeRuns(2);
      this.removePairs();
    }
    this.attempts = 0;
    this.blankLines();
    this.removeLibrary();
    for (let size = 8; size >= 1; size--) this.removeRuns(size);
    this.attempt({ lines: this.best.lines.map((line) => (line.startsWith('.word') ? '.word 0' : line)) });
    this.attempt({ lines: this.best.lines.filter((line) => !line.startsWith('.context')) });
    this.removeStatics();
    for (const name of OPTIONAL_SETTINGS)
      this.attempt({ settings: { ...this.best.settings, [name]: undefined } });
    this.simplifyRun();
  }

  /** So that a plain `zor run` replays it. */
  private simplifyRun(): void {
    this.attempts = 0;
    for (const name of Object.keys(this.best.settings.rule ?? {})) {
      const others = Object.entries(this.best.settings.rule ?? {}).filter(([each]) => each !== name);
      this.attempt({ settings: { ...this.best.settings, rule: Object.fromEntries(others) } });
    }
    this.attempt({ lines: this.best.lines.map((line) => line.replace(/ ?#.*/, '')).filter(Boolean) });
    this.attempt({ input: undefined });
    this.attempt({ scenery: undefined });
    this.attempt({ isPrepared: undefined });
    this.attempt({ skipsFaults: undefined }, true);
    if (this.best.hotThreshold) this.attempt({ hotThreshold: 0 });
  }

  private get instructions(): number[] {
    return this.best.lines.flatMap((line, at) => (isInstruction(line) ? [at] : []));
  }

  private remove(places: readonly number[]): boolean {
    const { settings } = this.best;
    const lines = this.best.lines.filter((_, at) => !places.includes(at));
    if (this.attempt({ lines })) return true;
    // A failure that needs a sweep survives more cuts if sweeps come all the time, not at chosen moments.
    return (
      !settings.flat &&
      settings.sweepEvery !== 1 &&
      this.attempt({ lines, settings: { ...settings, ...STEADY_SWEEPS } })
    );
  }

  private removeRuns(size: number): void {
    for (let end = this.instructions.length; end > 0; end -= size)
      this.remove(this.instructions.slice(Math.max(0, end - size), end));
  }

  /** A push and its pop, or a save and its restore, can only go together. */
  private removePairs(): void {
    const movesFrame = (at: number): boolean => /\bsp\b|^p(ush|op)/.test(this.best.lines[at]);
    const places = this.instructions.filter(movesFrame);
    places.some((first) => places.some((second) => second > first + 1 && this.remove([first, second])));
  }

  /** Some lines matter only for the time that they take, while a sweep goes on. */
  private blankLines(): void {
    for (let number = this.instructions.length - 1; number >= 0; number--) {
      const at = this.instructions[number];
      const { lines } = this.best;
      const blanks = lines[at].startsWith('la ') ? ['nop', 'nop'] : ['nop'];
      if (lines[at].includes(' ')) this.attempt({ lines: lines.toSpliced(at, 1, ...blanks) });
    }
  }

  private removeLibrary(): void {
    const { lines } = this.best;
    const start = lines.indexOf('@library:');
    if (start < 0 || lines.some((line) => line.endsWith('@library'))) return;
    const end = lines.findIndex(startsSection);
    this.attempt({ lines: lines.toSpliced(start, end < 0 ? Infinity : end - start) });
  }

  /** Even one that nothing names may matter, as the neighbour that an overrun reaches. */
  private removeStatics(): void {
    const first = this.best.lines.findIndex(startsSection);
    for (let at = this.best.lines.length - 1; first >= 0 && at > first; at--) {
      const { lines } = this.best;
      const name = labelIn(lines.at(at) ?? '');
      if (!name || lines.some((line) => namesIn(line).includes(name))) continue;
      let end = at + 1;
      while (/^\.(word|zero)/.test(lines.at(end) ?? '')) end++;
      const emptiesSection = startsSection(lines[at - 1]) && !labelIn(lines.at(end) ?? '');
      const start = emptiesSection ? at - 1 : at;
      this.attempt({ lines: lines.toSpliced(start, end - start) });
    }
  }

  private attempt(change: Partial<Trial>, anyKind = false): boolean {
    if (this.attempts++ >= MOST_ATTEMPTS || !this.goOn(this.best)) return false;
    const trial = { ...this.best, ...change, lines: withoutUnusedLabels(change.lines ?? this.best.lines) };
    const violation = violationOf(trial, this.judge);
    if (!violation || (violation.kind !== this.best.violation.kind && !anyKind)) return false;
    this.best = { ...trial, violation };
    return true;
  }
}

const violationOf = (trial: Trial, judge: Judge): Violation | undefined =>
  judge.judge(quickLink(trial.lines), trial).violation;

/** Undefined if the program does not fail. */
export function shrink(trial: Trial, goOn: GoOn = () => true): Failure | undefined {
  const violation = violationOf(trial, new Judge());
  if (!violation) return undefined;
  const shrinker = new Shrinker({ ...trial, violation }, goOn);
  shrinker.run();
  return shrinker.best;
}

/** As a person would lay it out, with the meaning of each raw word. */
export function sourceText(lines: readonly string[]): string {
  const laidOut = lines.map((line) => {
    const decoded =
      line.startsWith('.insn') && decode(Number(line.split(' ')[1]), instructionSet(VECTOR_ISA));
    return labelIn(line) ? line : `        ${line}${decoded ? `  # ${disassemble(decoded)}` : ''}`;
  });
  return `${laidOut.join('\n')}\n`;
}
