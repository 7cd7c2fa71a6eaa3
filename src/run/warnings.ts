import type { Hart } from '../core/hart.js';
import type { Program } from '../load/program.js';
import type { SourceMap } from '../load/source-map.js';
import type { Diagnostic } from '../text/input-error.js';

function ignoredAddress(program: Program): Diagnostic[] {
  const { placedAt } = program;
  if (!placedAt) return [];
  const message = 'the object machine has no fixed addresses, so only labels reach what follows';
  const hint = 'with --flat it lies at this address';
  return [{ file: program.files[placedAt.file].name, line: placedAt.line, message, hint }];
}

export function warningsOf(program: Program, hart: Hart, sourceMap: SourceMap): Diagnostic[] {
  // The C library knows which services it calls, and so does a program that starts as Linux's do.
  const doubts = [...hart.doubts].filter(
    ([kind]) =>
      program.preset !== 'c' && !(kind === 'getcwd' && program.symbols.some(({ name }) => name === '_start')),
  );
  return [
    ...(program.warnings ?? []),
    ...(hart.hasObjects ? ignoredAddress(program) : []),
    ...doubts.map(([, { pc, message, hint }]) => {
      const place = sourceMap.placeOf(pc >>> 0);
      return { ...(place && { file: place.file, line: place.line }), message, hint };
    }),
  ];
}
