import { parseIsaString } from '../isa/isa-string.js';
import { formatDiagnostic } from '../text/input-error.js';
import { printError } from './terminal.js';

/** Says which default extensions a draft has turned off. */
export function warnOfDisplaced(isaString: string): void {
  const { displaced } = parseIsaString(isaString);
  if (displaced.length === 0) return;
  const hint = `to say so yourself, and end this warning: --isa ${isaString.trim()}${displaced.map(({ name }) => `,-${name}`).join('')}`;
  displaced.forEach(({ message }, at) =>
    printError(
      formatDiagnostic({ message, hint: at === displaced.length - 1 ? hint : undefined }, 'warning'),
    ),
  );
}
