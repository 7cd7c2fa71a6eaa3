import { describe, expect, it } from 'vitest';
import { parseConfig } from '../../src/run/settings/config.js';
import { windowsForms, workspace } from './workspace.js';

const CONFIG =
  '# réglages\nversion: 1\nheap: 64k\nkey-bits: 8\ngc: off\ndisable: [keys]\nstats: true\nreport: é.json\n';

describe('a configuration', () => {
  it.each([['UTF-8', CONFIG], ...windowsForms(CONFIG)])('is read from %s', (_, content) => {
    expect(parseConfig(content, 'c.yaml')).toEqual({
      heap: 65536,
      keyBits: 8,
      gc: 'off',
      disable: ['keys'],
      stats: true,
      report: 'é.json',
    });
  });

  it('may have quoted numbers', () =>
    expect(parseConfig('version: "1"\nkey-bits: "8"', 'c.yaml')).toEqual({ keyBits: 8 }));

  it('may be empty', () => expect(parseConfig('# nothing yet\n', 'c.yaml')).toEqual({}));

  const manyAliases = [
    'a: &a [x, x, x, x, x, x]',
    ...[...'bcdefgh'].map((name, index) => `${name}: &${name} [${`*${'abcdefg'[index]},`.repeat(6)}]`),
  ];
  const staircase = Array.from({ length: 1200 }, (_, depth) => `${' '.repeat(depth)}a:`);

  it.each(
    [
      ['flat: true\nhaep: 1m', /^c.yaml:2:1: .*'haep'[^]*did you mean 'heap'/],
      ['keyBits: 8', /did you mean 'key-bits'/],
      ['\nengine: interpeter', /^c.yaml:2:9: [^]*did you mean 'interpreter'/],
      ['heap:', /^c.yaml:1:1: error: heap has no value/],
      ['heap: 1\nstack: 1', /^c.yaml:1:7: [^]*c.yaml:2:8: /],
      ['heap: 1m\nheap: 2m', /^c.yaml:2:1: .*unique/],
      ['flat: true\n\theap: 1m', /^c.yaml:\d:\d+: error/],
      ['flat: true\n---\nflat: false', /^c.yaml:2:1: .*one YAML document/],
      ['flat: true\nheap:\u00a01m\nstack: 1m', /^c.yaml:2:[^]*no-break space/],
      ['- flat', /the file must be a mapping/],
      ['version: 2', /version must be 1/],
      ['gc-every: 5\ngc: off', /^c.yaml:2:1: error: gc is off/],
      ['__proto__: {flat: true}', /there is no key '__proto__'/],
      ['heap: *none', /^c.yaml.*alias/],
      [manyAliases.join('\n'), /^c.yaml:8:\d+: .*aliases cannot be expanded.*1,000,000 values/],
      ['heap: &a [*a]', /^c.yaml:1:11: .*&a contains itself/],
      [`a: &a ${'x'.repeat(2 ** 18)}\nb: [${'*a,'.repeat(1100)}]`, /^c.yaml:2:.*characters/],
      [
        `a: &a ${'['.repeat(40)}${']'.repeat(40)}\nb: ${'['.repeat(40)}*a${']'.repeat(40)}`,
        /^c.yaml:2:.*nest more than 64/,
      ],
      ['rule: {keys: on, keys: off}', /^c.yaml:1:18: .*unique/],
      ['[heap]: 1m', /^c.yaml:1:1: .*a key must be text/],
      ['rule: !!set {keys}', /^c.yaml:1:7: .*tag/],
      [`heap: ${'['.repeat(50_000)}`, /^c.yaml:1.*nests more than 64 deep/],
      [`heap: ${'[\n {a: '.repeat(20_000)}`, /^c.yaml:\d+.*nests more than 64 deep/],
      [staircase.join('\n'), /^c.yaml:\d+.*nests more than 64 deep/],
    ].map(([text, message]) => [text.slice(0, 30), text, message]),
  )('is refused for %j', (_, text, message) => {
    expect(() => parseConfig(text, 'c.yaml')).toThrow(message);
  });
});

describe('--config', () => {
  const { zor, read, write } = workspace({
    'loop.s': 'main: j main\n',
    'in here/c.yaml': 'max-steps: 5\nstats: true\nreport: r.json\n',
  });

  it('names files beside itself', () => {
    expect(zor(['run', 'loop.s', '--config', 'in here/c.yaml']).stderr).toMatch(/\ninstructions +5\n/);
    expect(JSON.parse(read('in here/r.json')).instructions).toBe(5);
  });

  it('yields to flags, before or after it', () => {
    const { stderr } = zor(['run', '--max-steps', '7', '--config', 'in here/c.yaml', '--no-stats', 'loop.s']);
    expect(stderr).toContain('after 7 instructions');
    expect(stderr).not.toContain('heap collections');
  });

  it('has a limit', () => {
    const { status, stderr } = zor(`run loop.s --config ${write('big.yaml', '#'.repeat((1 << 20) + 1))}`);
    expect([status, stderr]).toEqual([125, 'big.yaml: error: it is larger than the limit of 1 MiB\n']);
  });
});
