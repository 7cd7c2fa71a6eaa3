import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/asm/assemble.js';
import { exampleFlags, explain } from '../../src/cli/explanations.js';
import { SERVICE_SETS } from '../../src/core/services/services.js';
import { EXPLAINED_FAULTS, causeText } from '../../src/run/faults/faults-explained.js';
import { createMachine } from '../../src/run/machine.js';
import { lacks, root } from '../support/tools.js';
import { workspace } from './workspace.js';

const { zor, write } = workspace();
const faults = Object.entries(EXPLAINED_FAULTS);
const faultLine = ({ example }) => example.findIndex((line) => /(#|\/\/) fault/.test(line)) + 1;

describe.each(faults.filter(([, { language }]) => !language))('the example of %s', (name, fault) => {
  it('faults so, at the marked line', () => {
    const machine = createMachine(assemble(fault.example.join('\n')), { stack: '64k', ...fault.settings });
    expect(machine.run()).toMatchObject({ fault: { name, line: faultLine(fault) } });
  });

  it('gives a trap handler the stated mcause', () => {
    const source = `_start: la t6, handler\n csrw mtvec, t6\n la t6, main\n csrw mepc, t6\n csrw mstatus, zero\n mret
handler: csrw mtvec, zero\n csrr a0, mcause\n li a7, 93\n ecall\n${fault.example.join('\n')}`;
    const outcome = createMachine(assemble(source), {
      stack: '64k',
      privilege: 'machine',
      ...fault.settings,
    }).run();
    // With a handler, an ecall never reaches the host.
    expect(name === 'unknown-service' ? ['8'] : causeText(name).match(/\d+/g)).toContain(
      String(outcome.exitCode),
    );
  });
});

it.skipIf(lacks('riscv64-unknown-elf-gcc')).each(faults.filter(([, { language }]) => language))(
  'the C example of %s faults so',
  (name, fault) => {
    const { stderr } = zor(`run ${write('example.c', fault.example.join('\n'))}`);
    expect(stderr).toMatch(new RegExp(`^fault: ${name}.*\n  --> example.c:${faultLine(fault)} `, 'm'));
  },
);

it('explains instructions, pseudo-instructions, faults and causes, in any letter case', () => {
  expect(explain('ALCI')).toContain('ordinary object');
  expect(explain('mv')).toContain('addi rd, rs, 0');
  expect(explain('dangling reference')).toContain('mcause is 48');
  expect(explain('26')).toMatch(/^out-of-bounds/);
  expect(explain('2')).toMatch(/^illegal-instruction/);
  expect(explain('faults').split('\n')).toHaveLength(faults.length);
});

it('lists every service under ecall', () => {
  for (const [number, { name }] of SERVICE_SETS.common.services())
    expect(explain('ecall')).toMatch(
      new RegExp(`(${number}|0x${number.toString(16)})  ${name} +(?!undefined)\\w`),
    );
});

it('suggests a name', () => {
  expect(() => explain('out-of-bound')).toThrow("did you mean 'out-of-bounds'?");
  expect(() => explain('ecal')).toThrow("did you mean 'ecall'?");
  expect(zor('explain constructor').status).toBe(125);
});

const INTRODUCTION = `# Faults

<!-- Made from src/run/faults/faults-explained.ts. To update it: npx vitest run test/cli/explain -u -->

A faulting instruction changes nothing. If \`mtvec\` is set, the fault traps there with the \`mcause\` below.
Otherwise the run ends with status 139 and a message. \`zor explain NAME\` prints a fault's entry.

## Reading a message

\`\`\`console
$ zor run programs/keys-dangling.s
MESSAGE
\`\`\`

| Row | Says |
| - | - |
| \`-->\` | The source line. For a fault inside the C library it is your call, and \`inside\` names the library's routine |
| \`instruction\` | The real instruction, its address, and how many ran before it |
| \`attempted\` | The access |
| \`pointer\`, \`value\` | The register that was used, and what it held |
| \`object\` | The object or frame that the pointer was derived from |
| \`made\`, \`popped\`, \`freed\` | Where that began and ended. A replay of the run finds these, so they cost nothing until a fault |
| \`now there\` | The frame that has taken a popped frame's address |
| \`call stack\` | The innermost routine first |
`;

it('docs/faults.md is current', async () => {
  const message = zor('run programs/keys-dangling.s', { cwd: root }).stderr.trimEnd();
  const page = [
    INTRODUCTION.replace('MESSAGE', message),
    '## All faults\n\n| Fault | Meaning | `mcause` |\n| - | - | - |',
    ...faults.map(([name, { summary }]) => `| [\`${name}\`](#${name}) | ${summary} | ${causeText(name)} |`),
    ...faults.map(([name, fault]) =>
      [
        `\n### ${name}`,
        fault.meaning + (fault.settings ? ` This example needs \`${exampleFlags(fault)}\`.` : ''),
        ['```' + (fault.language ?? 'asm'), ...fault.example, '```'].join('\n'),
        fault.remedy,
      ].join('\n\n'),
    ),
  ].join('\n');
  const filepath = join(root, 'docs/faults.md');
  await expect(
    await format(page, { ...(await resolveConfig(filepath)), filepath, proseWrap: 'always' }),
  ).toMatchFileSnapshot(filepath);
});
