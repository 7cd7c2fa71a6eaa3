// The programs that ship with the package.
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join, normalize, relative, sep } from 'node:path';
import { packagePath } from './installation.js';

export const samplesFolder = (): string => packagePath('programs');

/** Relative to the samples' folder, with forward slashes; those at the top come first. */
export function sampleNames(): string[] {
  if (!existsSync(samplesFolder())) return [];
  return readdirSync(samplesFolder(), { recursive: true, encoding: 'utf8' })
    .map((name) => name.replaceAll('\\', '/'))
    .filter((name) => /\.(s|S|s3|c)$/.test(name))
    .sort((a, b) => Number(a.includes('/')) - Number(b.includes('/')) || (a < b ? -1 : 1));
}

/**
 * Only a path that starts with `programs/` is taken for a sample's: a user's own `list.s`, asked for in the wrong
 * folder, must not quietly become ours.
 */
export function findSample(path: string): string | undefined {
  const name = normalize(path);
  if (name.split(sep)[0] !== 'programs' || existsSync(path)) return undefined;
  const found = packagePath(name);
  if (!existsSync(found)) return undefined;
  const nearby = relative('', found);
  return nearby.length < found.length ? nearby : found;
}

/** The first sentence of its opening comment. */
export function sampleSummary(name: string): string {
  const comment =
    /^(?:(?:#|\/\/) .*\n)+|^\/\*[^]*?\*\//.exec(readFileSync(join(samplesFolder(), name), 'utf8'))?.[0] ?? '';
  return comment
    .replace(/^\s*(#|\/\/|\/?\*+)|\*\/$/gm, '')
    .replace(/\s+/g, ' ')
    .trim()
    .replace(/\.( .*|$)/, '');
}
