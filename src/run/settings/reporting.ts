// What a run writes beside the program's own output. Declared once, for flags and configuration files.
import { SWITCH, SettingError, choice, type Setting, type ValueType } from './value-types.js';

export interface ReportingSettings {
  readonly stats?: boolean;
  readonly report?: string;
  readonly trace?: boolean;
  readonly traceFormat?: 'text' | 'jsonl';
  readonly traceFile?: string;
  readonly gcLog?: boolean;
  readonly profile?: boolean;
  readonly heapGraph?: string;
}

export const FILE: ValueType = {
  placeholder: 'FILE',
  jsonSchema: { type: 'string' },
  parse(value) {
    if (typeof value === 'string' && value !== '') return value;
    throw new SettingError('takes the name of a file');
  },
};

export const REPORTING_SETTINGS: Readonly<Record<keyof ReportingSettings, Setting>> = {
  stats: { ...SWITCH, description: 'print instruction, allocation and collector counts at the end' },
  report: { ...FILE, description: 'write the outcome and the statistics as JSON' },
  trace: { ...SWITCH, description: 'print a line for each instruction, with its values and events' },
  traceFormat: { ...choice('text', 'jsonl'), description: 'trace as text or as JSON Lines' },
  traceFile: { ...FILE, description: 'trace to a file, not to standard error' },
  gcLog: { ...SWITCH, description: 'print a line for each heap collection and key sweep' },
  profile: {
    ...SWITCH,
    description: 'print instructions by routine and mnemonic, and allocations by line',
  },
  heapGraph: { ...FILE, description: 'draw the frames, objects and pointers at the end, as .svg or .dot' },
};
