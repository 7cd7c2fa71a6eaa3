import { InputError } from '../../text/input-error.js';
import { REPORTING_SETTINGS, type ReportingSettings } from './reporting.js';
import { YamlFile, mapping, settingsShape, versionSchema, withCamelCaseKeys } from './yaml-file.js';
import { SETTINGS, resolveSettings, type MachineSettings } from './settings.js';

const CONFIG_VERSION = 1;

export type Config = MachineSettings & ReportingSettings;

/** Settings that are each right may still clash. Reports that at the given key. */
export function checkTogether(
  settings: MachineSettings,
  refuse: (message: string, hint?: string) => never,
): void {
  try {
    resolveSettings(settings);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    refuse(error.diagnostics[0].message, error.diagnostics[0].hint);
  }
}

export function parseConfig(content: Uint8Array | string, fileName: string): Config {
  const file = new YamlFile(content, fileName);
  const shape = {
    version: versionSchema(CONFIG_VERSION),
    ...settingsShape({ ...SETTINGS, ...REPORTING_SETTINGS }),
  };
  const values = withCamelCaseKeys(file.read(mapping(shape)));
  delete values.version;
  const machine = Object.fromEntries(Object.entries(values).filter(([name]) => name in SETTINGS));
  checkTogether(machine, (message, hint) => file.refuse(['gc'], message, hint));
  return values;
}
