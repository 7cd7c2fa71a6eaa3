// What a run writes beside the program's own output. Declared once, for flags and configuration files.
import { SWITCH, SettingError, choice, shown, type Setting, type ValueType } from './value-types.js';

export interface ReportingSettings {
  readonly stats?: boolean;
  readonly report?: string;
  readonly leaks?: boolean;
  readonly trace?: boolean;
  readonly traceFormat?: 'text' | 'jsonl';
  readonly traceFile?: string;
  readonly gcLog?: boolean;
  readonly profile?: boolean;
  readonly heapGraph?: string;
  readonly timing?: string;
  /** Instructions, counted from 1. */
  readonly pipeline?: { readonly first: number; readonly last: number };
}

export const FILE: ValueType = {
  placeholder: 'FILE',
  jsonSchema: { type: 'string' },
  parse(value) {
    if (typeof value === 'string' && value !== '') return value;
    throw new SettingError('takes the name of a file');
  },
};

export const CORE: ValueType = {
  placeholder: 'CORE',
  jsonSchema: { type: 'string' },
  parse(value) {
    if (typeof value === 'string' && value !== '') return value;
    throw new SettingError('takes three-stage, five-stage, vio, or the name of a file');
  },
};

/** The most instructions in one diagram. */
export const LONGEST_DIAGRAM = 1000;

const INSTRUCTIONS: ValueType = {
  placeholder: 'FIRST..LAST',
  jsonSchema: { type: 'string', pattern: '^[0-9]+(\\.\\.|-)[0-9]+$' },
  parse(value) {
    const [, first = NaN, last = NaN] =
      /^(\d{1,15})(?:\.\.|-)(\d{1,15})$/.exec(String(value))?.map(Number) ?? [];
    if (first >= 1 && first <= last && last - first < LONGEST_DIAGRAM) return { first, last };
    throw new SettingError(
      `takes a range of instructions such as 1..20, not ${shown(value)}`,
      `they count from 1, and a diagram has at most ${LONGEST_DIAGRAM}`,
    );
  },
};

export const REPORTING_SETTINGS: Readonly<Record<keyof ReportingSettings, Setting>> = {
  stats: { ...SWITCH, description: 'print instruction, allocation and collector counts at the end' },
  report: { ...FILE, description: 'write the outcome and the statistics as JSON' },
  leaks: {
    ...SWITCH,
    description: 'at exit, list the blocks that were never freed and that nothing reaches',
  },
  trace: { ...SWITCH, description: 'print a line for each instruction, with its values and events' },
  traceFormat: { ...choice('text', 'jsonl'), description: 'trace as text or as JSON Lines' },
  traceFile: { ...FILE, description: 'trace to a file, not to standard error' },
  gcLog: { ...SWITCH, description: 'print a line for each heap collection and key sweep' },
  profile: {
    ...SWITCH,
    description: 'print instructions by routine and mnemonic, and allocations by line',
  },
  heapGraph: { ...FILE, description: 'draw the frames, objects and pointers at the end, as .svg or .dot' },
  timing: {
    ...CORE,
    description: 'count cycles on three-stage, five-stage, vio, or the core in a YAML file',
  },
  pipeline: {
    ...INSTRUCTIONS,
    description: "with --timing, draw these instructions' way through the pipeline",
  },
};
