import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scratchFolder, zor } from '../support/tools.js';

const folder = scratchFolder();
const run = (command) => zor(command.replace(/^zor /, '').split(' '), { cwd: folder });
const counts = ({ stdout }) => stdout.match(/ [\d,]+$/gm).map((text) => Number(text.replaceAll(',', '')));

describe('zor stress', () => {
  test('gives the same result with any number of workers, and its shards add up to it', () => {
    const [one, three] = [1, 3].map((workers) => run(`stress --programs 130 --seed 4 --workers ${workers}`));
    expect(one.status).toBe(0);
    expect(one.stdout).toMatch(/^No violation in 130 programs \(seed 4\)/);
    expect(three.stdout).toBe(one.stdout);
    const shards = [1, 2, 0].map((index) => counts(run(`stress --programs 130 --seed 4 --shard ${index}/3`)));
    expect(shards[0].map((count, row) => count + shards[1][row] + shards[2][row])).toEqual(counts(one));
    expect(readdirSync(folder)).toEqual([]);
  });

  test('stops by itself after --seconds', () => {
    expect(run('stress --seconds 0.1')).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^No violation/),
    });
  });

  test.each([
    ['bounds', 'out-of-bounds'],
    ['keys', 'dangling-reference'],
    ['colours', 'frame-state'],
    ['poisoning', 'dangling-reference'],
  ])('finds the hole of --disable %s, and both of its commands replay it', (check, fault) => {
    const found = run(`stress --seconds 8 --seed 20 --disable ${check}`);
    expect(found.status).toBe(1);
    expect(found.stderr).toContain(`WARNING: --disable ${check}`);
    const [replay, again] = found.stdout.match(/zor (run|stress) .*/g);
    expect(readFileSync(join(folder, replay.split(' ')[2]), 'utf8')).toContain(`# ${replay}\n# ${again}\n`);
    const [weak, whole] = [replay, replay.replace(` --disable ${check}`, '')].map((command) =>
      JSON.parse(run(`${command} --report -`).stdout.replace(/^[^{]*/, '')),
    );
    expect(whole.fault.name).toBe(fault);
    expect([weak.fault?.name, weak.instructions]).not.toEqual([fault, whole.instructions]);
    if (check === 'bounds')
      expect(run(again).stdout.split('Covered')[0]).toBe(found.stdout.split('Covered')[0]);
  });

  test.each([
    ['stress --shard 3/2', '--shard takes i/n'],
    ['stress --seconds soon', '--seconds takes a number above 0'],
    ['stress --programs 0', '--programs takes a whole number'],
    ['stress --programs 5 --seconds 5', 'not both'],
    ['stress --disable colors', "did you mean 'colours'"],
    ['stress -o nowhere/failure.s', "there is no folder 'nowhere'"],
    ['explore --bound 0', '--bound takes a whole number'],
  ])('refuses %s', (command, message) => {
    expect(run(command)).toMatchObject({ status: 125, stdout: '', stderr: expect.stringContaining(message) });
  });
});

describe('zor explore', () => {
  test("finds the draft collector's revived pointer within its default bound", () => {
    const { status, stdout } = run('explore --disable poisoning');
    expect(status).toBe(1);
    expect(stdout).toContain('has 8 steps');
    expect(stdout).toMatch(/7\. +sweep the keys +0 1 +1 +key 1, REVIVED/);
  });

  test('reports its bound and its states on the whole machine', () => {
    const { status, stdout } = run('explore --bound 9');
    expect(status).toBe(0);
    expect(stdout).toMatch(/^No violation up to the bound of 9 steps: [\d,]+ states/);
  });
});
