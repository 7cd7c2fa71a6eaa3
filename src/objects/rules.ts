// The rulings that have a real rival. Flags, YAML, the library, `zor rules` and the manual all come from this table.

export interface Rules {
  readonly bounds: 'on' | 'off';
  readonly keys: 'on' | 'off';
  readonly colours: 'on' | 'off';
  readonly poisoning: 'on' | 'off';
  readonly zeroing: 'on' | 'off';
  readonly 'sweep-barriers': 'on' | 'off';
  readonly 'public-area': 'stores' | 'none' | 'frame';
  readonly misaligned: 'fault' | 'allow';
  readonly boxes: 'fresh' | 'reuse';
  readonly collector: 'sliding' | 'fixed';
  readonly 'pointer-bytes': 'fault' | 'data';
  readonly 'pointer-arithmetic': 'narrow' | 'wide';
  readonly locals: 'frame' | 'variable';
}

export type RuleName = keyof Rules;
export type Preset = 'sheet' | 'c';

export interface Choice {
  readonly means: string;
  /** What can then happen, if the choice gives up a promise. */
  readonly loses?: string;
  /** The interpreter's shortcuts and the translator serve it. Without this, handlers run every instruction. */
  readonly fast?: true;
}

export interface Rule<Name extends string = string> {
  /** A fault, or a promise of docs/memory-model.md. */
  readonly bearsOn: string;
  readonly appliedBy: string;
  /** The first is that of `sheet`. */
  readonly choices: Readonly<Record<Name, Choice>>;
  /** The choice of the `c` preset, where it is another. */
  readonly forC?: Name;
}

// prettier-ignore
export const RULES: { readonly [Name in RuleName]: Rule<Rules[Name]> } = {
  bounds: {
    bearsOn: 'out-of-bounds', appliedBy: 'checkBounds',
    choices: {
      on: { means: 'an access stays inside its object or frame', fast: true },
      off: { means: 'no access is checked against a size', loses: 'an access can leave its object or frame' },
    },
  },
  keys: {
    bearsOn: 'dangling-reference', appliedBy: 'passesKeyCheck',
    choices: {
      on: { means: "a copy of sp must carry its frame's key", fast: true },
      off: { means: 'keys are not compared', loses: 'a pointer into a popped frame can be used' },
    },
  },
  colours: {
    bearsOn: 'frame-state', appliedBy: 'requireOwnFrame',
    choices: {
      on: { means: 'call, push, pop and return take turns', fast: true },
      off: { means: 'they come in any order', loses: 'calls, returns, pushes and pops are not kept in step' },
    },
  },
  poisoning: {
    bearsOn: 'dangling-reference', appliedBy: 'poisoned',
    choices: {
      on: { means: 'a key sweep spoils each dangling pointer for good', fast: true },
      off: { means: 'it only renumbers, as the sheet drafts it', loses: 'a key sweep can bring a dangling pointer back to life' },
    },
  },
  zeroing: {
    bearsOn: 'the promise of no stale data', appliedBy: 'clearForUse',
    choices: {
      on: { means: 'new objects and frames read as zero', fast: true },
      off: { means: 'frames, and the objects that instructions make, keep the small data that lay there', loses: 'a new object or frame can show what another left behind' },
    },
  },
  'sweep-barriers': {
    bearsOn: 'the promise of invisible collection', appliedBy: 'hasBarriers',
    choices: {
      on: { means: 'stores and pushes take account of a key sweep under way', fast: true },
      off: { means: 'they do not', loses: 'a sweep beside the program can miss a pointer, and so spoil or revive it' },
    },
  },
  'public-area': {
    bearsOn: 'the promise of private frames', appliedBy: 'publicBytes',
    choices: {
      stores: { means: "a callee reaches its caller's frame up to the highest word stored through sp", fast: true },
      none: { means: 'it reaches none of it, so there are no stack arguments' },
      frame: { means: 'it reaches all of it but the return slot', loses: "a routine can read and write its caller's locals" },
    },
  },
  misaligned: {
    bearsOn: 'misaligned-access', appliedBy: 'checkAligned',
    choices: {
      fault: { means: 'every access is naturally aligned', fast: true },
      allow: { means: 'a plain load or store of data may start at any byte', fast: true },
    },
  },
  boxes: {
    bearsOn: 'the cost of a store', appliedBy: 'reusableBox', forC: 'reuse',
    choices: {
      fresh: { means: 'each store of a value that does not fit makes a box', fast: true },
      reuse: { means: 'a store onto a word that owns a box of the right kind writes into that box', fast: true },
    },
  },
  collector: {
    bearsOn: 'the promise of invisible collection', appliedBy: 'layOutHeap', forC: 'fixed',
    choices: {
      sliding: { means: 'a collection slides the live objects together, in their order', fast: true },
      fixed: { means: 'an object never moves', fast: true },
    },
  },
  'pointer-bytes': {
    bearsOn: 'type-mismatch', appliedBy: 'checkLoadedType', forC: 'data',
    choices: {
      fault: { means: 'part of a pointer cannot be loaded, and a store to it leaves zeros in the rest', fast: true },
      data: { means: 'part of a pointer is that part of its integer view, as data', fast: true },
    },
  },
  'pointer-arithmetic': {
    bearsOn: 'not-a-pointer', appliedBy: 'pointerRule', forC: 'wide',
    choices: {
      narrow: { means: 'adding, subtracting, aligning and setting its low four bits keep a pointer', fast: true },
      wide: { means: 'so do andn, min, max, rounding up with or, and xor and single-bit operations on those four bits', fast: true },
    },
  },
  locals: {
    bearsOn: 'out-of-bounds', appliedBy: 'checkLocal', forC: 'variable',
    choices: {
      frame: { means: 'a pointer to a local reaches its whole frame', fast: true },
      variable: { means: "a pointer to a C local has that variable's bounds and lifetime", fast: true },
    },
  },
};

export const RULE_NAMES = Object.keys(RULES) as RuleName[];

function preset(name: Preset): Rules {
  const chosen = ({ choices, forC }: Rule): string => (name === 'c' && forC) || Object.keys(choices)[0];
  return Object.fromEntries(RULE_NAMES.map((rule) => [rule, chosen(RULES[rule])])) as unknown as Rules;
}

export const PRESETS: Readonly<Record<Preset, Rules>> = { sheet: preset('sheet'), c: preset('c') };

export function choiceOf(rules: Rules, name: RuleName): Choice {
  return (RULES[name] as Rule).choices[rules[name]];
}

/** The rules whose choice gives up a promise. */
export const weakenedRules = (rules: Rules): RuleName[] =>
  RULE_NAMES.filter((name) => choiceOf(rules, name).loses);

export const hasFastPaths = (rules: Rules): boolean => RULE_NAMES.every((name) => choiceOf(rules, name).fast);
