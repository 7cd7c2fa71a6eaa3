import { dirname, isAbsolute, join } from 'node:path';
import { parseConfig, type Config } from '../run/settings/config.js';
import { CORE, FILE, REPORTING_SETTINGS } from '../run/settings/reporting.js';
import { INPUT_LIMITS, readInput } from './input-files.js';

/** The files that it names are relative to its own folder. */
export function readConfigFile(path: string): Config {
  const config: Record<string, unknown> = { ...parseConfig(readInput(path, INPUT_LIMITS.yaml), path) };
  for (const [name, { parse }] of Object.entries(REPORTING_SETTINGS)) {
    const value = config[name];
    const namesFile = parse === FILE.parse || (parse === CORE.parse && /[./]/.test(String(value)));
    if (!namesFile || typeof value !== 'string' || value === '-' || isAbsolute(value)) continue;
    config[name] = join(dirname(path), value);
  }
  return config;
}
