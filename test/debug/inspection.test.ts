import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { completions } from '../../src/debug/prompt/commands.js';
import { InputError } from '../../src/index.js';
import { lacks } from '../support/tools.js';
import { DOUBLER, LIST, debugging, sample } from './support.js';

describe('the heap', () => {
  it('lists kind, size, reachability and allocation site', async () => {
    const listing = await debugging(LIST).run('goto 20', 'heap');
    expect(listing).toContain('128 B of 1 MiB, 3 of 4 live');
    expect(listing).toMatch(/#15 +ordinary +8 B live +program.s:6/);
    expect(listing).toMatch(/#1 +ordinary 64 B garbage program.s:2/);
  });

  it('counts as live just what the collector keeps', async () => {
    const zor = debugging(DOUBLER, { input: '30\n' });
    await zor.run('goto 300');
    const { count } = zor.controller.session.reachability;
    expect(zor.machine.objects().length).toBeGreaterThan(count);
    await zor.run('collect');
    expect(zor.machine.objects()).toHaveLength(count);
  });

  it('says what keeps an object alive', async () => {
    const zor = debugging(LIST);
    expect(await zor.run('break held', 'continue', 'why #5')).toBe(
      '#5 is kept alive by\n  ← 4(#10)\n  ← 4(#15)\n  ← 0($1), in the frame of main, a root',
    );
    expect(await zor.run('step', 'why #5')).toContain('#5 is garbage');
  });

  it('finds holders in slots, boxes and static objects', async () => {
    const zor = debugging(
      `.data\nroot: .word 0\n.text\nmain: push 2, 0\nalci t0, 2, 4\nsv t0, 1\nalci t1, 8\nsp t1, 1(t0)
      alci t2, 8\naddi t2, t2, 4\nla t0, root\nsw t2, 0(t0)\nli t1, 0\nli t2, 0\npop`.replaceAll(
        'root',
        'anchor',
      ),
    );
    expect(await zor.run('step 12', 'why #3')).toContain('← slot 1(#1)\n  ← slot 1($1)');
    expect(await zor.run('why #5')).toContain('← 0(anchor), in a static object');
    expect(await zor.run('print slot 1(slot 1($1))')).toContain('ordinary → #3[0]');
  });
});

it('labels the bit fields of raw words', async () => {
  const zor = debugging(
    'main: addi sp, sp, -16\nalci s0, 12\nli t0, -3\nsw t0, 0(s0)\nlui t0, 0x40000\nsw t0, 4(s0)\nsw sp, 8(s0)\nnop',
  );
  const words = await zor.run('step 7', 'raw s0');
  expect(words).toContain('0x00000030  gc[31]=0  sealed[30]=0  size[29:2]=12  tag[1:0]=00');
  expect(words).toContain('0xfffffffa  value[31:1]=-3  tag[0]=0  small data');
  expect(words).toMatch(/tag\[1:0\]=01 {2}immediate primitive\n +└ 0x40000000/);
  expect(words).toMatch(/tag\[3:0\]=0111 {2}immediate pointer\n +└ base=0x\w+ {2}index=-16/);
});

it("shows the sheet's sweep, cycle by cycle", async () => {
  const zor = debugging(sample('keys-sweep.s'), { keyBits: 3 });
  const keys = async () =>
    (await zor.run('frames'))
      .match(/key \d( old \d)?/g)
      .reverse()
      .join();
  await zor.run('break full', 'continue', 'sweep', 'sweep', 'sweep');
  expect(await keys()).toBe('key 0,key 1 old 3,key 1 old 3,key 4');
  await zor.run('sweep', 'sweep', 'sweep', 'sweep');
  expect(await keys()).toBe('key 0,key 1,key 1,key 2');
  expect(await zor.run('collector')).toContain('pop counter 5 of 7');
});

it('marks dead pointers in words, wherever they are', async () => {
  const zor = debugging(DOUBLER, { input: '1\n' });
  await zor.run('break 14', 'continue');
  expect(await zor.run('registers')).toMatch(/s2 +frame ✖ DANGLING/);
  expect(await zor.run('heap')).toMatch(/#6 +✖/);
  expect(await zor.run('collect keys', 'inspect t0')).toMatch(/\+4 +frame ✖ POISONED/);
  expect(await zor.run('origin 4(t0)')).toContain('pops the frame of leak');
});

describe('the prompt', () => {
  it.each([
    ['contineu', "did you mean 'continue'?"],
    ['break biuld', "did you mean 'build'?"],
    ['break 400', 'no code from line 400 on'],
    ['break other.s:1', "no file 'other.s'"],
    ['break 0x4', 'no instruction at 0x00000004'],
    ['break build if a0 = 1', 'compare with =='],
    ['break if', 'not complete'],
    ['watch 0(a0)', 'not a field of any object'],
    ['print 2(sp)', 'a field is a word'],
    ['print #99', 'not there at the moment'],
    ['goto -1', 'not a whole number'],
    ['delete 7', 'no breakpoint or watch 7'],
    ['inspect', 'write: inspect VALUE'],
    ['origin', 'no fault'],
  ])('refuses %s', async (command, message) => {
    await expect(debugging(LIST).run(command)).rejects.toThrow(message);
  });

  it.each([{}, { flat: true }, { disable: ['bounds', 'keys', 'colours'] }])(
    'answers any command or refuses it, with %j',
    async (settings) => {
      const zor = debugging(settings.flat ? sample('keys-dangling.s') : LIST, {
        ...settings,
        writeFile() {},
      });
      const names = completions(zor.controller.session, '').words;
      const word = fc.constantFrom(
        'sp',
        's0',
        'ra',
        't0',
        '$1',
        '$0',
        '#5',
        '#5.9',
        '4',
        '-4',
        '0x0',
        '(',
        ')',
        'slot',
        '==',
        'if',
        'main',
        'all',
        'a.svg',
        '\x1b',
      );
      const command = fc.tuple(fc.constantFrom(...names), fc.array(word, { maxLength: 4, size: 'xsmall' }));
      const property = fc.asyncProperty(command, async ([name, words]) => {
        const answer = await zor
          .run([name, ...words].join(' '))
          .catch((error) => (error instanceof InputError ? error.message : Promise.reject(error)));
        expect(answer).not.toMatch(/undefined|NaN|\p{Cc}(?<!\n)/u);
      });
      await fc.assert(property, { seed: 5, numRuns: 1500, endOnFailure: true });
    },
  );

  it('completes commands, labels and registers', () => {
    const { session } = debugging(LIST).controller;
    expect(completions(session, 'co').words).toEqual(['collect', 'collector', 'continue']);
    expect(completions(session, 'break bu')).toEqual({ start: 6, words: ['build', 'built'] });
    expect(completions(session, 'watch 4(s1').words).toEqual(['s1', 's10', 's11']);
  });
});

describe('pictures', () => {
  async function picture(source, name, ...commands) {
    let text;
    const zor = debugging(source, { writeFile: (_, drawn) => (text = drawn) });
    if (source.includes('odd')) zor.machine.sourceMap.program.staticObjects[0].name = '<b>&"\\N\x1b[2J漢';
    const answer = await zor.run(...commands, `graph ${name}`);
    return { text, answer };
  }

  it('draw an arrow for each pointer', async () => {
    const { text } = await picture(LIST, 'list.dot', 'break held', 'continue');
    expect(text.match(/->/g)).toHaveLength(4);
    expect(text).toContain('#1 garbage 64 B');
  });

  it('say what they leave out', async () => {
    const { text, answer } = await picture(
      LIST.replace('s1, 3', 's1, 900'),
      'list.svg',
      'break held',
      'continue',
    );
    expect(answer).toContain('60 of 901 heap objects');
    expect(text).toContain('60 of 901 heap objects');
    expect(text.match(/<g id/g)).toHaveLength(62);
  });

  it.skipIf(lacks('dot'))("keep a symbol's name as text, as Graphviz reads it", async () => {
    const source = '.data\nodd: .word 0\n.text\nmain: la a0, odd\nnop';
    const asText = /&(lt|#60);b&(gt|#62);&(amp|#38);&(quot|#34);(\\|&#92;)N(\\|&#92;)x1b\[2J漢/;
    const { text } = await picture(source, 'odd.dot', 'step 2');
    expect(spawnSync('dot', ['-Tsvg'], { input: text, encoding: 'utf8' }).stdout).toMatch(asText);
    expect((await picture(source, 'odd.svg', 'step 2')).text).toMatch(asText);
  });
});
