import { formatDiagnostic, type Diagnostic } from '../text/input-error.js';

const shown = new Set<string>();

/** The text of those that have not been shown yet. */
export function newWarnings(warnings: readonly Diagnostic[] = []): string {
  const texts = warnings
    .map((warning) => formatDiagnostic(warning, 'warning'))
    .filter((text) => !shown.has(text));
  for (const text of texts) shown.add(text);
  return texts.join('\n');
}
