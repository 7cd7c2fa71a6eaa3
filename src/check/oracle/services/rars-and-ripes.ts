// Where the services of RARS and of Ripes differ from those of a program with no dialect.
import { bytesOf, checkBuffer, lengthIn, numberIn, storeBytes, textOf } from '../buffers.js';
import { APPEND } from '../files/descriptors.js';
import { refuse } from '../files/disk.js';
import { CREATE, CURRENT_FOLDER, EXCLUSIVE, TRUNCATE, open } from '../files/names.js';
import { FILE_SERVICES, fileService, type Action, type Call } from '../files/services.js';
import { fault } from '../values.js';
import { A0, A1, A2, SP, type World } from '../world.js';
import { COMMON_SERVICES, digits, giveNumber, giveWide, printing } from './common.js';
import type { Services } from './memo.js';
import { printLikeC, readLikeJava, singleOf, type NumberKind } from './numbers.js';

/** Every failure is −1. */
export const simple = (action: Action): Services[number] =>
  fileService((call, files) => ((call.likeRars = true), action(call, files)));

/** The next line without its ending. It is taken only if `use` does not fault. */
function withLine(world: World, use: (line: string) => number | void): number | void {
  const start = world.read;
  const line = textOf(world.takeLine(Infinity));
  world.read = start;
  const result = use(line.replace(/\r?\n?$/, ''));
  world.read += line.length;
  return result;
}

const reading = (kind: NumberKind) => (world: World) =>
  withLine(world, (line) =>
    giveNumber(world, kind, readLikeJava(line.trim(), kind) ?? fault('type-mismatch')),
  );

function readString(world: World): void {
  const capacity = lengthIn(world, A1);
  checkBuffer(world, A0, capacity);
  withLine(world, (line) =>
    storeBytes(world, A0, capacity > 0 ? [...bytesOf(`${line}\n`.slice(0, capacity - 1)), 0] : []),
  );
}

function readFile(call: Call, isRipes: boolean): number {
  const [{ world, files }, file] = [call, call.file()];
  if (file.stream) refuse('EBADF');
  const capacity = call.buffer();
  if (file.stream === 0) return call.answer(isRipes ? world.takeLine(capacity) : world.takeBlock(capacity));
  const bytes = files.read(file, capacity);
  return call.answer(isRipes && bytes.length === 0 ? [255, 255, 255, 255].slice(0, capacity) : bytes);
}

function currentFolder(call: Call, ending: string): number {
  const [capacity, path] = [call.buffer(), call.files.disk.pathOf(call.files.folder) + ending];
  return path.length <= capacity ? call.answer(bytesOf(path)) : -1;
}

const only = (services: Services, kept: readonly number[]): Services =>
  Object.fromEntries(kept.map((number) => [number, services[number]]));

export const RARS_SERVICES: Services = {
  ...COMMON_SERVICES,
  5: reading('integer'),
  6: reading('single'),
  7: reading('double'),
  8: readString,
  11: printing((value) => String.fromCharCode(value & 0xff)),
  12: (world) => withLine(world, (line) => (line ? line.charCodeAt(0) : fault('type-mismatch'))),
  17: (world) => (simple((call) => currentFolder(call, '\0'))!(world) === -1 ? -1 : undefined),
  57: (world) => void (numberIn(world, A0) > 2 && world.files.descriptors.delete(numberIn(world, A0))),
  62: simple((call, files) => files.seek(call.file(), call.number(), call.number())),
  63: simple((call) => readFile(call, false)),
  64: (world) => (lengthIn(world, A2) < 0 ? -1 : Math.max(-1, FILE_SERVICES[64]!(world) as number)),
  1024: FILE_SERVICES[1024],
};

function ripesFlags(mode: number): number {
  const flag = (own: number, linux: number): number => (mode & own ? linux : 0);
  return (
    (mode & 3) | flag(3, CREATE) | flag(0x200, EXCLUSIVE) | flag(0x1000, TRUNCATE) | flag(0x2000, APPEND)
  );
}

export const RIPES_SERVICES: Services = {
  ...only(RARS_SERVICES, [1, 4, 10, 11, 30, 36, 57, 62, 64, 93]),
  2: printing((bits) => printLikeC(singleOf(bits))),
  17: simple((call) => currentFolder(call, '')),
  31: (world) => giveWide(world, world.instructions),
  34: printing((value) => `0x${digits(value, 16, 4)}`),
  35: printing((value) => `0b${digits(value, 2, 32)}`),
  63: simple((call) => readFile(call, true)),
  80: () => 0,
  214: (world) =>
    !world.flat ? fault('unknown-service') : numberIn(world, A0) >>> 0 < numberIn(world, SP) ? 0 : -1,
  1024: simple((call, files) =>
    open(files, call.name(CURRENT_FOLDER), ripesFlags(call.number()), 0o666, true),
  ),
};
