// The flags of every command that makes a machine.
import { Option, type Command, type OptionValues } from 'commander';
import { choiceOf, weakenedRules } from '../objects/rules.js';
// prettier-ignore
import {
  SETTINGS, SETTING_NAMES, kebabCase, mergeSettings, resolveSettings, rulesInForce, type MachineSettings,
  type SettingName,
} from '../run/settings/settings.js';
import { SettingError, type Setting, type ValueType } from '../run/settings/value-types.js';
import { InputError } from '../text/input-error.js';
import { warnOfDisplaced } from './displaced-extensions.js';
import { paintFor, printError, standardError } from './terminal.js';

/** A parser for commander, whose complaints name the flag. Try it with `whole` and `choice` of settings.ts. */
export function flagParser(flag: string, type: ValueType): (text: string, previous: unknown) => unknown {
  return (text, previous) => {
    try {
      return type.parse(type.repeatable ? [previous ?? [], text].flat() : text);
    } catch (error) {
      if (!(error instanceof SettingError)) throw error;
      throw new InputError({ message: `${flag} ${error.message}`, hint: error.hint });
    }
  };
}

export function addSettings(command: Command, settings: [string, Setting][], heading: string): Command {
  for (const [name, setting] of settings) {
    const flag = `--${kebabCase(name)}`;
    const { placeholder, default: usual } = setting;
    const description = `${setting.description}${placeholder && String(usual ?? '') ? ` (default: ${usual})` : ''}`;
    const option = new Option(placeholder ? `${flag} <${placeholder}>` : flag, description);
    if (placeholder) option.argParser(flagParser(flag, setting));
    command.addOption(option.helpGroup(heading));
    // To override a configuration file.
    if (!placeholder) command.addOption(new Option(`--no-${kebabCase(name)}`).hideHelp());
  }
  return command;
}

/** Adds a flag for each machine setting, or for the named ones, and `--config`. */
export function addMachineOptions(command: Command, names: readonly SettingName[] = SETTING_NAMES): Command {
  const heading = 'Machine options:';
  const config = new Option('--config <FILE>', 'take these settings from a YAML file; flags override it');
  const settings = names.map((name): [string, Setting] => [name, SETTINGS[name]]);
  return addSettings(command, settings, heading).addOption(config.helpGroup(heading));
}

/** The parsed flags, over what the file that `--config` names says. */
export async function withConfig<Options extends OptionValues>(options: Options): Promise<Options> {
  if (options.config === undefined) return options;
  const { readConfigFile } = await import('./config-file.js');
  return mergeSettings<OptionValues>(readConfigFile(options.config as string), options, {
    config: undefined,
  }) as Options;
}

/** Only the settings that the user gave, by flag or in the configuration file. They have been checked. */
export async function machineSettings(options: OptionValues): Promise<MachineSettings> {
  const all = await withConfig(options);
  const given = SETTING_NAMES.filter((name) => all[name] !== undefined);
  const settings: MachineSettings = Object.fromEntries(given.map((name) => [name, all[name]]));
  resolveSettings(settings);
  if (settings.isa !== undefined) warnOfDisplaced(settings.isa);
  return settings;
}

export function warnIfWeakened(settings: MachineSettings): void {
  const rules = rulesInForce(settings);
  for (const name of weakenedRules(rules)) {
    const flag = settings.rule?.[name] ? `--rule ${name}=${rules[name]}` : `--disable ${name}`;
    const text = `WARNING: ${flag}: this machine is NOT memory-safe: ${choiceOf(rules, name).loses}`;
    printError(paintFor(standardError)('warning', text));
  }
}
