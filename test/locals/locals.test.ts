import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { once } from '../../src/isa/define.js';
import { debugSections, readElf } from '../../src/load/elf/read-elf.js';
import { ElfFile } from '../../src/load/elf/elf-file.js';
import { markSubscripts } from '../../src/load/locals/subscripts.js';
import { createMachine } from '../../src/run/machine.js';
import { reportOf } from '../../src/run/report.js';
import { execute, lacksCompiler, load, workshop } from '../c/support.js';
import { lacks, zor } from '../support/tools.js';

const { compile, folder, write } = workshop();
const built = new Map();
const elfOf = (name, level = '-O0') => {
  if (!built.has(name + level)) built.set(name + level, compile(`test/locals/${name}.c`, '-w', level));
  return built.get(name + level);
};
const SMALL = { heap: '1m', stack: '256k' };

describe.skipIf(lacksCompiler || lacks('gcc')).each(['correct', 'unusual'])('%s.c', (name) => {
  const source = `test/locals/${name}.c`;
  const hostOutput = once(() => {
    spawnSync('gcc', ['-w', source, '-lm', '-o', join(folder, name)]);
    return spawnSync(join(folder, name)).stdout.toString();
  });
  const expectRight = (elf) => {
    const machine = createMachine(load(elf));
    expect(machine.run()).toEqual({ status: 'exited', exitCode: 0 });
    expect(machine.output).toBe(hostOutput());
    return machine.stats();
  };

  it.each(['-O0', '-Og', '-O2', '-Os'])("prints what the host's does at %s", (level) => {
    const { narrowedPointers, framePointers } = expectRight(elfOf(name, level));
    expect(narrowedPointers / framePointers).toBeGreaterThan(level === '-O0' ? 0.8 : 0.05);
  });

  // In a large frame GCC reaches variables from bases, which fall wherever the padding puts them.
  it.each([2040, 4068, 4092])('does so with about %i bytes of padding in each frame', (bytes) => {
    const padded = readFileSync(source, 'utf8').replace(
      /^OPAQUE [^{]*\{/gm,
      (start, at) => `${start} char padding[${bytes - 4 * (at % 24)}]; same(!padding);`,
    );
    expectRight(compile(write('padded.c', padded), '-w', '-Itest/locals'));
  });

  it('does so on both engines, with a small heap and few keys', () => {
    const { output, machine } = execute(elfOf(name), { ...SMALL, keyBits: 6, gcThreshold: '4k' });
    expect(output).toBe(hostOutput());
    expect(machine.stats().keySweeps).toBeGreaterThan(0);
  });
});

const BUGS = [
  ...readFileSync('test/locals/bugs.c', 'utf8').matchAll(/^BUG\((\w+)\).*\/\/ (\S+): (.*)$/gm),
].map(([, name, fault, words]) => ({ name, fault, words }));

describe.skipIf(lacksCompiler)('a bug', () => {
  const runOf = (name, options = {}, level = '-O0') =>
    execute(elfOf('bugs', level), { ...SMALL, commandLine: ['bugs', name], ...options });

  it.each(BUGS)('$name is $fault, once its code is hot', ({ name, fault, words }) => {
    const { outcome, machine } = runOf(name, { keyBits: 6, gcThreshold: '4k', verifyHeap: true });
    expect(outcome.fault).toMatchObject({ name: fault, reason: expect.stringContaining(words) });
    expect(machine.stats().framesPopped).toBeGreaterThanOrEqual(50);
  });

  it.each(['array', 'constant', 'ended'])('%s goes unnoticed under locals=frame', (name) => {
    expect(runOf(name, { rule: { locals: 'frame' } }).outcome.status).toBe('exited');
  });

  it.each(['array', 'far', 'large_passed', 'stored'])('%s is caught in optimised code too', (name) => {
    expect(runOf(name, {}, '-O2').outcome.fault?.name).toBe('out-of-bounds');
  });
});

const FLAG = `#include <string.h>
int main(void) {
    int admin = 0;
    char name[8];
    strcpy(name, "ninechars");
    return admin;
}
`;

describe.skipIf(lacksCompiler)('the message', () => {
  it('names the variable, its declaration and its neighbour, in a run and in the debugger', () => {
    const source = write('flag.c', FLAG);
    const debugged = zor(['debug', source], { input: 'continue\nquit\n' });
    for (const text of [zor(['run', source]).stderr, debugged.stdout + debugged.stderr]) {
      expect(text).toMatch(/variable +'name', of 8 bytes, declared at \S*flag.c:4/);
      expect(text).toMatch(/neighbour +'admin', of 4 bytes, declared at \S*flag.c:3/);
    }
  });

  it('has the share of narrowed pointers under --stats', () => {
    expect(zor(['run', elfOf('bugs'), '--stats', '--', 'array']).stderr).toMatch(
      /narrowed pointers +153 +\(100%\)/,
    );
  });
});

describe.skipIf(lacksCompiler)('damaged DWARF', () => {
  const damaged = (name, section, place) => {
    const bytes = new Uint8Array(readFileSync(elfOf(name)));
    const part = debugSections(new ElfFile(bytes, name))(section);
    part[Math.floor(place * part.length)] ^= 1 << (Math.floor(place * 1000) & 7);
    return bytes;
  };

  it.each(['.debug_info', '.debug_abbrev', '.debug_str', '.debug_zor_subscripts_1'])(
    'in %s gives frame bounds and a note',
    (section) => {
      for (const place of [0.0001, 0.031, 0.27]) {
        const machine = createMachine(readElf(damaged('correct', section, place), 'correct'), SMALL);
        expect(machine.run()).toEqual({ status: 'exited', exitCode: 0 });
        expect(reportOf(machine)).toMatchObject({
          notes: [expect.stringContaining('damaged')],
          stats: { narrowedPointers: 0 },
        });
      }
    },
  );

  it('is told of on the command line', () => {
    const { status, stderr } = zor([
      'run',
      write('damaged.elf', damaged('bugs', '.debug_info', 0.01)),
      '--',
      'array',
    ]);
    expect({ status, stderr }).toEqual({ status: 0, stderr: expect.stringMatching(/^note: .*damaged.*\n$/) });
  });
});

it('marks only accesses with constant subscripts, in assembly', () => {
  const lines = [
    'tmp83, buf[8]',
    '_1, s.d[-2].x',
    'tmp1, buf[i_3]',
    'i, i',
    '_7, MEM[(struct S *)p.1_6].d[3]',
    '_2, p_4->d[1]',
  ];
  const marked = markSubscripts(lines.map((comment) => `\tsb\ta5,-16(s0)\t# ${comment}`).join('\n'));
  expect(marked.match(/(?<=\.string\t).*/g)).toEqual(['"buf"', '"s"']);
});
