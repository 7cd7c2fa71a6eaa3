import { printable, printableLine } from './printable.js';

/** One mistake in something that a user wrote. Lines and columns count from 1. */
export interface Diagnostic {
  readonly message: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  readonly sourceLine?: string;
  readonly hint?: string;
  /** Further context, such as the macro call that led here. */
  readonly notes?: readonly string[];
}

const EXCERPT_WIDTH = 160;

function excerpt(sourceLine: string, column: number | undefined): string[] {
  const start = Math.max(0, (column ?? 1) - EXCERPT_WIDTH + 40);
  const shown = sourceLine.slice(start, start + EXCERPT_WIDTH);
  const lines = [`    ${printableLine(shown)}`];
  if (column !== undefined) {
    lines.push(`    ${' '.repeat(printableLine(shown.slice(0, column - 1 - start)).length)}^`);
  }
  return lines;
}

export function formatDiagnostic(diagnostic: Diagnostic, severity: 'error' | 'warning' = 'error'): string {
  const { file, line, column, message, sourceLine, hint, notes = [] } = diagnostic;
  const place = [file, line, column].filter((part) => part !== undefined).join(':');
  return [
    printable(`${place ? `${place}: ` : ''}${severity}: ${message}`),
    ...(sourceLine === undefined ? [] : excerpt(sourceLine, column)),
    ...notes.map((note) => printable(`  note: ${note}`)),
    ...(hint === undefined ? [] : [printable(`  hint: ${hint}`)]),
  ].join('\n');
}

/** Bad input of any kind. Its message is ready to print. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: Diagnostic | readonly Diagnostic[]) {
    const all = 'message' in diagnostics ? [diagnostics] : diagnostics;
    super(all.map((each) => formatDiagnostic(each)).join('\n'));
    this.diagnostics = all;
  }
}

/** For input that comes from no file. */
export function refuse(message: string, hint?: string): never {
  throw new InputError({ message, hint });
}
