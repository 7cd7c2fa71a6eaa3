// Source text with one mutant in it, or with a marker at the place of each.
import { dirname, posix } from 'node:path';

export function withMutant(source, { path, start, end, replacement }) {
  const changed = `${source.slice(0, start)}(${replacement})${source.slice(end)}`;
  const builders = `import * as builders from '${posix.relative(dirname(path), 'src/wasm')}/expressions.js';`;
  return replacement.startsWith('builders.') ? builders + changed : changed;
}

/** A mutant that runs once has no marker, and counts as reached by everything. */
export function withMarkers(source, mutants) {
  const insertions = mutants
    .filter(({ runsOnce }) => !runsOnce)
    .sort((a, b) => a.start - b.start || b.end - a.end)
    .flatMap(({ id, start, end, differsIf }, order) => {
      // An expression may throw, so its marker comes first unless that needs the value.
      const text =
        differsIf === undefined
          ? `(globalThis.reach('${id}'), (`
          : `globalThis.reach('${id}', ${differsIf}, (`;
      return [
        { at: start, order, text },
        { at: end, order: -1, text: '))' },
      ];
    })
    .sort((a, b) => b.at - a.at || b.order - a.order);
  return insertions.reduce((text, { at, text: more }) => text.slice(0, at) + more + text.slice(at), source);
}

/** `job` has a `mutant`, or the `markers` of several. */
export function rewrite(path, source, { mutant, markers = [] }) {
  const isHere = (each) => path.replaceAll('\\', '/').endsWith(`/${each.path}`);
  return mutant && isHere(mutant) ? withMutant(source, mutant) : withMarkers(source, markers.filter(isHere));
}
