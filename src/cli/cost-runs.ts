// Finds a program's two builds, and measures each variant on both machines.
import { existsSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { compare, type VariedCost } from '../timing/cost/comparison.js';
import type { Measurement } from '../timing/cost/measurement.js';
import { flatVariant, type Variant } from '../timing/cost/variations.js';
import type { CostPool, Job } from './cost-pool.js';
import type { FileOptions } from './file-options.js';
import { buildProgram, openProgram, type Built, type ProgramOptions } from './load-program.js';

export interface Builds {
  readonly objects: Built;
  /** Or why there is none. */
  readonly flat: Built | string;
}

export interface Subject {
  readonly files: readonly string[];
  readonly commandLine: readonly string[];
  readonly options: ProgramOptions & FileOptions & { readonly flatElf?: string };
}

export interface Finding {
  readonly cost: VariedCost;
  readonly faultMessage?: string;
  readonly whyNoFlat?: string;
  readonly hint?: string;
}

async function build({ files, options }: Subject, isa: string | undefined): Promise<Builds> {
  const objects = await buildProgram(files, { ...options, isa });
  if (options.flatElf !== undefined) return { objects, flat: await buildProgram([options.flatElf]) };
  // Only the C runtime differs between the machines.
  if ((await openProgram(objects)).preset !== 'c') return { objects, flat: objects };
  const rebuilt = await buildProgram(files, { ...options, isa, flat: true });
  if (!isDeepStrictEqual(rebuilt, objects)) return { objects, flat: rebuilt };
  const twin = `${files[0].replace(/\.elf$/i, '')}.flat.elf`;
  const missing = `it needs a build of its own: make ${twin} with zor cc --flat, or name one with --flat-elf`;
  return { objects, flat: existsSync(twin) ? await buildProgram([twin]) : missing };
}

/** By ISA string, which is all that a variant can change in a build. */
export async function buildAll(
  subject: Subject,
  variants: readonly Variant[],
): Promise<Map<string | undefined, Builds>> {
  const builds = new Map<string | undefined, Builds>();
  for (const {
    settings: { isa },
  } of variants)
    if (!builds.has(isa)) builds.set(isa, await build(subject, isa));
  return builds;
}

const metUnknownInstruction = (run?: Measurement): boolean =>
  run?.outcome.status === 'faulted' && run.outcome.fault.name === 'illegal-instruction';

export async function measureAll(
  { commandLine, options }: Subject,
  variants: readonly Variant[],
  builds: ReadonlyMap<string | undefined, Builds>,
  pool: CostPool,
): Promise<Finding[]> {
  const flatRuns = new Map<string, { job: Job; result: Promise<Measurement | undefined> }>();
  const jobOf = (program: Built, { core, settings }: Omit<Variant, 'chosen'>): Job => ({
    program,
    core,
    options: { ...settings, commandLine },
    // No run may see what another has written.
    files: { env: options.env, dir: options.dir?.map((folder) => folder.replace(/(:ro)?$/, ':ro')) },
  });
  const measure = async (variant: Variant): Promise<Finding> => {
    const { objects, flat } = builds.get(variant.settings.isa)!;
    const objectRun = pool.measure(jobOf(objects, variant));
    const key = JSON.stringify(flatVariant(variant));
    if (typeof flat !== 'string' && !flatRuns.has(key)) {
      const job = jobOf(flat, flatVariant(variant));
      flatRuns.set(key, { job, result: pool.measure(job) });
      // Whether its failure matters is known only after the object machine's run.
      flatRuns.get(key)!.result.catch(() => {});
    }
    const measured = (await objectRun)!;
    const flatRun = flatRuns.get(key);
    const needsObjects = measured.usedObjects && flat === objects;
    if (flatRun && needsObjects) pool.drop(flatRun.job);
    const flatResult = needsObjects ? undefined : await flatRun?.result;
    // The C runtime uses Zor instructions in its build for objects alone, so for C the flat run decides.
    const flatMeasured = measured.usedObjects && metUnknownInstruction(flatResult) ? undefined : flatResult;
    return {
      cost: { settings: variant.chosen, ...compare(measured, flatMeasured) },
      faultMessage: measured.faultMessage ?? flatMeasured?.faultMessage,
      hint: measured.hint,
      whyNoFlat: flatMeasured
        ? undefined
        : typeof flat === 'string'
          ? flat
          : 'the program uses Zor instructions',
    };
  };
  return Promise.all(variants.map(measure));
}
