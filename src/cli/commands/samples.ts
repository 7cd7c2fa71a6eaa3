import type { Command } from 'commander';
import { dirname } from 'node:path';
import { counted } from '../../text/numbers.js';
import { sampleNames, sampleSummary, samplesFolder } from '../samples.js';
import { paintFor, print, standardOutput } from '../terminal.js';

export function register(program: Command): void {
  program
    .command('samples')
    .description('list the sample programs')
    .option('--all', 'list those in subfolders too')
    .action(listSamples);
}

function listSamples({ all }: { all?: boolean }): void {
  const paint = paintFor(standardOutput);
  const names = sampleNames();
  const listed = all ? names : names.filter((name) => !name.includes('/'));
  const folders = new Map<string, number>();
  for (const name of names.filter((each) => !listed.includes(each)))
    folders.set(dirname(name), (folders.get(dirname(name)) ?? 0) + 1);
  const rows = [
    ...listed.map((name) => [name, sampleSummary(name)]),
    ...Array.from(folders, ([folder, count]) => [
      `${folder}/`,
      `${counted(count, 'program')}, which --all lists`,
    ]),
  ];
  const width = Math.max(...rows.map(([name]) => name.length));
  for (const [name, summary] of rows)
    print(`${paint('strong', `programs/${name.padEnd(width)}`)}  ${summary}`.trimEnd());
  print(
    `\nThese names work in any folder, as in: zor run programs/list.s\nThe files are in ${samplesFolder()}`,
  );
}
