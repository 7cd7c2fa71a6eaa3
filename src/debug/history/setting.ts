import { size, type Setting } from '../../run/settings/value-types.js';

/** Apart from the debugger itself, so that `--help` need not load that. */
export const HISTORY: Setting = {
  ...size('1m', '4g'),
  default: '256m',
  description: 'the most memory that time travel may take',
};
