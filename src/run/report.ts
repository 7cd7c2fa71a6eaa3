import type { TimingReport } from '../core/clock.js';
import type { Rules } from '../objects/rules.js';
import type { Diagnostic } from '../text/input-error.js';
import type { Machine } from './machine.js';
import type { Leak } from './observers/leaks.js';
import type { PluginReport } from './observers/plugin-api.js';
import { CHECKS } from './settings/settings.js';
import type { Place, Stats } from './views/views.js';

const REPORT_VERSION = 1;

export enum ExitStatus {
  StepLimit = 124,
  BadInput = 125,
  Interrupted = 130,
  Fault = 139,
}

/** What `--report` writes. Later versions only add fields. */
export interface Report {
  readonly version: number;
  /** A run that was stopped from outside counts as `limit` too, with `interrupted` set. */
  readonly status: 'exited' | 'faulted' | 'limit';
  readonly exitCode: number;
  readonly instructions: number;
  readonly fault?: Place & { readonly name: string; readonly reason: string };
  /** Where a run that did not end was stopped. */
  readonly stoppedAt?: Place;
  readonly interrupted?: true;
  readonly disabledChecks?: readonly string[];
  /** Those in force. The flat machine has none. */
  readonly rules?: Rules;
  /** What each plug-in had to report. */
  readonly plugins?: readonly PluginReport[];
  /** With `--leaks`, if the program exited. */
  readonly leaks?: readonly Leak[];
  /** Checks that could not be made, and why. */
  readonly notes?: readonly string[];
  /** Where the program may have been misread. */
  readonly warnings?: readonly Diagnostic[];
  /** With a timing model, as is `timing`. */
  readonly cycles?: number;
  readonly timing?: TimingReport;
  readonly stats: Stats;
}

export function reportOf(machine: Machine): Report {
  const { outcome, instructions, rules, warnings } = machine;
  const disable = rules ? CHECKS.filter((check) => rules[check] === 'off') : machine.settings.disable;
  const plugins = machine.pluginReports();
  const { clock } = machine.hart;
  const note = machine.objectHart?.space.locals?.map.note;
  const version = REPORT_VERSION;
  const rest = {
    ...(disable.length > 0 && { disabledChecks: disable }),
    ...(rules && { rules }),
    ...(plugins.length > 0 && { plugins }),
    ...(machine.leakFinder && outcome.status === 'exited' && { leaks: machine.leaks() }),
    ...(note !== undefined && { notes: [note] }),
    ...(warnings.length > 0 && { warnings }),
    ...(clock && { cycles: clock.cycles, timing: clock.report() }),
    stats: machine.stats(),
  };
  switch (outcome.status) {
    case 'exited':
      return { version, status: 'exited', exitCode: outcome.exitCode, instructions, ...rest };
    case 'faulted':
      return {
        version,
        status: 'faulted',
        exitCode: ExitStatus.Fault,
        instructions,
        fault: outcome.fault,
        ...rest,
      };
    case 'limit':
      return {
        version,
        status: 'limit',
        exitCode: ExitStatus.StepLimit,
        instructions,
        stoppedAt: machine.place(),
        ...rest,
      };
    default:
      return {
        version,
        status: 'limit',
        exitCode: ExitStatus.Interrupted,
        instructions,
        stoppedAt: machine.place(),
        interrupted: true,
        ...rest,
      };
  }
}
