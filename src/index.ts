export { assemble } from './asm/assemble.js';
export type { TimingReport } from './core/clock.js';
export type { Stream } from './core/console.js';
export type { Device } from './core/devices.js';
export type { DialectName } from './core/dialects.js';
export type { CollectorWork } from './core/schedule.js';
export type { DebuggerOptions } from './debug/controller.js';
export { createDebugger, type Debugger, type InspectedMachine } from './debug/debugger.js';
export type { Change, DebuggerState } from './debug/state.js';
export { readElf } from './load/elf/read-elf.js';
export { writeElf } from './load/elf/write-elf.js';
export type { Program } from './load/program.js';
export type { CollectorEvent } from './objects/events.js';
export type { FaultName } from './objects/fault.js';
export type { Preset, Rules } from './objects/rules.js';
export { createFileSystem, type FileSystem } from './run/file-system.js';
export {
  createMachine,
  type FaultSummary,
  type Machine,
  type MachineOptions,
  type Outcome,
  type Timing,
} from './run/machine.js';
export type { Leak } from './run/observers/leaks.js';
export type * from './run/observers/plugin-api.js';
export { reportOf, type Report } from './run/report.js';
export type { Check, MachineSettings, Size } from './run/settings/settings.js';
export type { VectorView } from './run/views/vector-view.js';
export type * from './run/views/views.js';
export { InputError, type Diagnostic } from './text/input-error.js';
export { createTiming } from './timing/library.js';
