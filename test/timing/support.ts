import { expect } from 'vitest';
import { createTiming, reportOf } from '../../src/index.js';
import { load } from '../support/run.js';

/** A built-in core's name, or the text of a core file. */
export const timing = (core) => createTiming(core.includes(':') ? { name: 'core.yaml', text: core } : core);

export const PERFECT_VIO = `extends: vio
instruction-cache: { size: perfect }
data-cache: { size: perfect }
attribute-cache: { size: perfect }
`;

export const timed = (source, core, options = {}) =>
  load(source.replaceAll(';', '\n'), { timing: timing(core), ...options });

/** The stalls of `source` by cause, once `setUp` has left the pipeline. */
export function stallsOf(setUp, source, core, options = {}) {
  const [before, after] = ['', source].map((text) => {
    const machine = timed(`main: ${setUp}; .rept 8; nop; .endr; ${text}; nop`, core, options);
    expect(machine.run(), machine.faultMessage()).toMatchObject({ status: 'exited' });
    return reportOf(machine).timing!.stalls;
  });
  const added = Object.keys(after).map((cause) => [cause, after[cause] - before[cause]]);
  return Object.fromEntries(added.filter(([, cycles]) => cycles !== 0));
}
