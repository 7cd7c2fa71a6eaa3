import { describe, expect, it } from 'vitest';
import { DOUBLER, LIST, debugging, sample } from './support.js';

async function answer(command) {
  const zor = debugging(LIST);
  await zor.run('break build', 'goto 17');
  return zor.run(command);
}

describe('commands as other debuggers spell them', () => {
  // prettier-ignore
  it.each([
    ['STEP', 'step'], [': step 2  # twice', 'step 2'], ['cont', 'continue'], ['run', 'continue'],
    ['step over', 'next'], ['step back 2', 'back 2'], ['reverse-step', 'back'], ['rc', 'R'],
    ['reverse-continue', 'reverse'], ['restart', 'goto 0'], ['go to 3', 'goto 3'], ['goto end', 'goto 1000'],
    ['breakpoint poke', 'break poke'], ['break t0==7', 'break if t0==7'], ['b poke when t0 == 7', 'b poke if t0 == 7'],
    ['info registers', 'registers'], ['info breakpoints', 'list'], ['info frame', 'frames'], ['clear 1', 'delete 1'],
    ['disas', 'disassemble'], ['p/x t0', 'print t0'], ['inspect #5 # the first cell', 'inspect #5'], ['exit', 'quit'],
  ])('%s means %s', async (spelt, meant) => expect(await answer(spelt)).toBe(await answer(meant)));

  it.each([
    ['until poke', /^\[23\] .*sw t0, 0\(s2\)$/],
    ['goto latest', /^\[17\]/],
    ['regs $s1, a0', /^.s1 +1\n.a0 +0$/],
    ['regs all', /^(.*\n){30}.t6 +0$/],
    ['help b', /^break PLACE [^\n]*$/],
  ])('%s', async (command, expected) => expect(await answer(command)).toMatch(expected));

  it.each([
    ['coll', "'coll' could be collector or collect"],
    ['info', "there is no command 'info'"],
    ['regs q1', "there is no register 'q1'"],
    ['print s0[2]', '2 is no offset'],
    ['print 1 / 0', 'not there'],
  ])('refuses %s', (command, message) => expect(answer(command)).rejects.toThrow(message));

  it('answers a motion past either end of the run, which is no mistake', async () => {
    const zor = debugging(LIST);
    expect(await zor.run('back')).toContain('this is the start of the run');
    expect(await zor.run('continue', 'step')).toContain('the run is over');
  });
});

it('traces a fault also after going back from it', async () => {
  const zor = debugging(sample('keys-dangling.s'));
  const made = await zor.run('continue', 'made');
  expect(made).toContain('[23]');
  expect(await zor.run('origin')).toContain('[28]');
  expect(await zor.run('made')).toBe(made);
});

it('tells a script how to give input', async () => {
  expect(await debugging(DOUBLER, { interactive: true }).run('continue')).toContain("'input TEXT'");
});

it.each([
  ['$t0', '7'],
  ['1 + t0 * 2 % 5', '5'],
  ['1 << 2 | t0 >> 1 ^ 1', '6'],
  ['-t0 / 2', '-3'],
  ['!t0 + !a0 + ~0', '0'],
  ['s0[4]', 'ordinary → #10[0]'],
  ['#15[4][0]', '7'],
  ['*4(s0)', '7'],
  ['$1[-16]', 'ordinary → #15[0]'],
  ['$1[0]', 'ordinary → #15[0]'],
])('%s is %s', async (expression, value) => {
  expect(await debugging(LIST).run('until poke', 'step', `print ${expression}`)).toBe(
    `${expression} = ${value}`,
  );
});
