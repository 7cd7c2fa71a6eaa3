import { describe, expect, it } from 'vitest';
import { assemble, createDebugger } from '../../src/index.js';
import { DOUBLER, FACTORIAL, FOREVER, LIST, debugging, sample } from './support.js';

describe.each([
  ['the interpreter', { engine: 'interpreter' }],
  ['the translator', { engine: 'translator' }],
  ['the flat machine', { flat: true }],
])('on %s', (_, settings) => {
  it('steps over a recursive call to its own return, not a deeper one', async () => {
    const zor = debugging(FACTORIAL, settings);
    await zor.run('break again', 'continue', 'delete 1', 'next');
    expect([zor.state.place.line, zor.machine.register('a0').value]).toEqual([14, 6]);
  });

  it('finishes one level of a recursion at a time', async () => {
    const zor = debugging(FACTORIAL, settings);
    await zor.run('break base', 'continue', 'delete all');
    const results = [];
    for (let level = 0; level < 4; level++) {
      await zor.run('finish');
      results.push([zor.state.place.line, zor.machine.register('a0').value]);
    }
    expect(results).toEqual([
      [14, 1],
      [14, 2],
      [14, 6],
      [5, 24],
    ]);
    expect(await zor.run('finish')).toBe('the program exited with 24');
  });

  it('stops at a breakpoint inside a call that it steps over', async () => {
    const zor = debugging(FACTORIAL, settings);
    expect(await zor.run('break 15', 'next 9')).toContain('reached breakpoint 1 at program.s:15');
  });

  it('meets the same breakpoints backwards as forwards', async () => {
    const zor = debugging(FACTORIAL, settings);
    await zor.run('break fact if a0 != 2', 'break join', 'continue');
    const [forwards, backwards] = [[], []];
    for (; zor.state.status === 'paused'; await zor.run('continue')) forwards.push(zor.state.instructions);
    for (await zor.run('reverse'); zor.state.instructions > 0; await zor.run('reverse'))
      backwards.unshift(zor.state.instructions);
    expect(forwards).toHaveLength(7);
    expect(backwards).toEqual(forwards);
  });

  it('stops where a condition becomes true, in both directions', async () => {
    const zor = debugging(FACTORIAL, settings);
    await zor.run('break if a0 == 6 && t0 >= 3', 'continue');
    const { instructions, place } = zor.state;
    expect(place.line).toBe(18);
    await zor.run('continue', 'reverse');
    expect(zor.state.instructions).toBe(instructions);
  });

  it('watches a variable by its name', async () => {
    const zor = debugging(
      '.data\ncount: .word 5\n.text\nmain: la t0, count\nli t1, 5\nsw t1, 0(t0)\nsw zero, 0(t0)\nnop\nret',
      settings,
    );
    expect(await zor.run('watch count', 'continue')).toContain(
      'watch 1 on count changed from 5 to 0\n[5] program.s:8',
    );
  });
});

describe('watches', () => {
  it('follow a field of an object that moves', async () => {
    const zor = debugging(LIST);
    await zor.run('break built', 'continue');
    expect(await zor.run('watch 0(4(s0))')).toBe('watch 2 on 0(#10)');
    const { base } = zor.machine.register('s0');
    await zor.run('collect');
    expect(zor.machine.register('s0').base).toBeLessThan(base);
    expect(await zor.run('continue')).toContain('watch 2 on 0(#10) changed from 0 to 7');
    expect(await zor.run('reverse')).toMatch(/the next instruction changes it from 0\n.*sw t0, 0\(s2\)/);
  });

  it('take no notice of a pointer that only a collector changed', async () => {
    const zor = debugging('main: alci t0, 64\nalci s0, 8\nli t0, 0\nnop\nnop\nnop\naddi s0, s0, 4\nret', {
      gcEvery: 1,
    });
    expect(await zor.run('step 2', 'watch s0', 'continue')).toContain('changed to ordinary → #1[4]');
  });

  it('follow a word of a frame that grows, until it is popped', async () => {
    const zor = debugging(
      'main: addi sp, sp, -16\naddi sp, sp, -16\nli t0, 1\nsw t0, 0(sp)\nsw t0, 16(sp)\naddi sp, sp, 32\nret',
    );
    expect(await zor.run('step', 'watch 0(sp)', 'continue')).toContain('changed from 0 to 1\n[5]');
    expect(await zor.run('continue')).toContain('to not there now');
  });
});

describe('from a fault', () => {
  it.each([[[]], [['sweep', 'sweep']], [['collect keys']]])(
    'goes to the pop, and to the push, after %j',
    async (work) => {
      const zor = debugging(sample('keys-dangling.s'));
      await zor.run('break fourth', 'continue', ...work, 'continue');
      expect(await zor.run('origin')).toMatch(
        /pops the frame of third, with key 3\n.* in third: addi sp, sp, 16/,
      );
      expect(await zor.run('delete 1', 'continue', 'made')).toMatch(/ in third: addi sp, sp, -16/);
    },
  );

  it('goes to the instruction that made the object, across collections', async () => {
    const zor = debugging(
      'main: alci t0, 8\nalci s0, 8\nli t1, 500\n1: alci t0, 8\naddi t1, t1, -1\nbnez t1, 1b\nlw a0, 8(s0)',
      { heap: '1k' },
    );
    expect(await zor.run('continue')).toContain('fault: out-of-bounds');
    expect(zor.state.stats.heapCollections).toBeGreaterThan(5);
    expect(await zor.run('origin')).toBe(
      'the next instruction makes #1\n[1] program.s:2 in main: alci s0, 8',
    );
  });
});

describe('input', () => {
  it('is waited for, and the motion then goes on', async () => {
    const zor = debugging(DOUBLER, { interactive: true });
    expect(await zor.run('continue')).toContain('waiting for input');
    expect(await zor.run('input 21', 'output')).toBe('42');
    expect(zor.state.status).toBe('waiting');
    expect(await zor.run('eof')).toBe('the program exited with 0');
    await expect(zor.run('input 1')).rejects.toThrow('input has ended');
  });
});

describe('the library', () => {
  it('keeps what did not change, and gives patches for what did', async () => {
    const zor = createDebugger(assemble('main: li a0, 1\nli a1, 2\nret'));
    await zor.execute('step');
    const before = zor.state;
    await zor.execute('step');
    expect(zor.state.registers[10]).toBe(before.registers[10]);
    expect(Object.isFrozen(zor.state.registers[11])).toBe(true);
    expect(zor.changes.filter(({ path }) => path[0] === 'registers')).toEqual([
      { op: 'replace', path: ['registers', 11, 'value'], value: 2 },
    ]);
    expect(zor.evaluate('a0 + a1')).toEqual({ kind: 'data', value: 3 });
  });

  it.each(['continue', 'next 1000000000', 'goto 999999999999'])('interrupts %s', async (command) => {
    const zor = createDebugger(assemble(FOREVER));
    zor.subscribe(({ status }) => status === 'running' && zor.interrupt());
    const answer = zor.execute(command);
    await expect(zor.execute('step')).rejects.toThrow('the program is running');
    expect(await answer).toMatch(/^interrupted/);
    expect(zor.state.status).toBe('paused');
  });

  it('stops at the step limit, and can go back from it', async () => {
    const zor = debugging(FOREVER, { maxSteps: 100 });
    expect(await zor.run('continue')).toContain('limit of 100 steps');
    await zor.run('back');
    expect([zor.state.status, zor.state.instructions]).toEqual(['paused', 99]);
  });

  it('reloads, keeping breakpoints, and keeps the old run if the source is wrong', async () => {
    let source = 'main: oops';
    const zor = debugging(LIST, { reload: () => assemble(source) });
    await zor.run('break built', 'break poke', 'continue');
    await expect(zor.run('reload')).rejects.toThrow('program.s:1:7');
    expect(zor.state.place.line).toBe(11);
    source = 'main: nop\nbuilt: ret';
    expect(await zor.run('reload')).toMatch(/dropped breakpoint 2 .* no label 'poke'/);
    expect(await zor.run('continue')).toContain('[1] program.s:2');
  });
});
