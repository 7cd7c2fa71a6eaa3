import { InputLog } from '../core/console.js';
import { DeviceLog, UART_NUMBER, type Device } from '../core/devices.js';
import { FileLog } from '../core/files/file-log.js';
import type { MissingFileListener } from '../core/files/named-files.js';
import type { Mount } from '../core/files/tree.js';
import type { Intervention } from '../core/schedule.js';
import type { Program } from '../load/program.js';
import { refuse } from '../text/input-error.js';
import { FileSystem } from './file-system.js';

/** What a program is given. */
export interface Surroundings {
  /** What `argv` holds, the program's name first. */
  readonly commandLine?: readonly string[];
  /** What `getenv` finds. By default, nothing. */
  readonly environment?: Readonly<Record<string, string>>;
  /** The program reads and changes these. By default it has an empty file system of its own. */
  readonly files?: FileSystem;
  /** Devices for `ciop`, by number, from 2 up. */
  readonly devices?: Readonly<Record<number, Device>>;
  /** @internal Where the input comes from. Without this, it is typed if the machine is interactive. */
  readonly inputKind?: 'file' | 'pipe' | 'terminal';
  /** @internal Folders of the host's. */
  readonly folders?: readonly Mount[];
  /** @internal */
  readonly onMissingFile?: MissingFileListener;
}

function numbered(devices: Surroundings['devices'] = {}): Map<number, Device> {
  const added = new Map(Object.entries(devices).map(([number, device]) => [Number(number), device]));
  for (const number of added.keys()) {
    if (!Number.isInteger(number) || number <= UART_NUMBER)
      refuse(`a device's number must be a whole number from 2 up, not ${number}`);
  }
  return added;
}

export function mistakeInVariable(name: string, value: unknown): string | undefined {
  if (!/^[^=\0]+$/.test(name)) return `'${name}' cannot be the name of an environment variable`;
  if (typeof value === 'string' && !value.includes('\0')) return undefined;
  return `the environment variable ${name} must be text with no zero byte`;
}

function variable([name, value]: [string, string]): string {
  const mistake = mistakeInVariable(name, value);
  return mistake ? refuse(mistake) : `${name}=${value}`;
}

/** All that reaches a run from outside. Machines that share one run alike. */
export class Outside {
  readonly input = new InputLog();
  readonly deviceLog = new DeviceLog();
  readonly interventions: Intervention[] = [];
  readonly commandLine: readonly string[];
  readonly environment: readonly string[];
  readonly devices: ReadonlyMap<number, Device>;
  readonly fileLog: FileLog;

  constructor(program: Program, given: Surroundings, diskBytes: number) {
    const { files, folders, onMissingFile: onMissing } = given;
    if (files !== undefined && !(files instanceof FileSystem))
      refuse('files takes a file system', 'make one with createFileSystem');
    // Assembly may seek in RARS's way.
    this.input.isFile = given.inputKind === 'file' && program.preset === 'c';
    this.input.isTyped = given.inputKind === 'terminal';
    this.commandLine = given.commandLine ?? [program.files.at(0)?.name ?? 'program'];
    this.environment = Object.entries(given.environment ?? {}).map(variable);
    this.devices = numbered(given.devices);
    this.fileLog = new FileLog({ memory: files?.memory, capacity: diskBytes, folders, onMissing });
  }
}
