// The file services: each takes its arguments from a0 on, which may fault, and then acts.
// prettier-ignore
import {
  bytesOf, checkBuffer, fromLittleEndian, lengthIn, littleEndian, loadBytes, loadString, numberIn,
  storeBytes, textOf,
} from '../buffers.js';
import { readMemory } from '../flat.js';
import { load } from '../memory.js';
import type { Services } from '../services/memo.js';
import { giveUp, need, viewOf } from '../values.js';
import { A0, A1, A2, type World } from '../world.js';
import { APPEND, checkPosition, isWriter, type Files, type OpenFile } from './descriptors.js';
import { Refusal, checkChangeable, refuse, type Inode } from './disk.js';
// prettier-ignore
import {
  CREATE, CURRENT_FOLDER, TRUNCATE, addName, checkAccess, enter, existing, makeFolder, makeLink, open,
  remove, rename, type Name,
} from './names.js';

export class Call {
  likeRars = false;
  private register = A0;
  private destination = 0;

  constructor(
    readonly world: World,
    readonly files: Files,
  ) {}

  number(): number {
    return numberIn(this.world, this.register++);
  }

  wide(): number {
    return (this.number() >>> 0) + 2 ** 32 * this.number();
  }

  path(): string {
    return textOf(loadString(this.world, this.register++, 4096));
  }

  name(folder = this.number()): Name {
    return { folder, path: this.path() };
  }

  /** A descriptor that RARS's `open` gave fails in RARS's way. */
  file(): OpenFile {
    const file = this.files.get(this.number());
    this.likeRars ||= file.likeRars ?? false;
    return file;
  }

  /** Takes the next argument by `take`, unless it is null. */
  unlessNull<Result>(take: () => Result): Result | undefined {
    const value = this.world.get(this.register);
    if (value.kind === 'pointer' || need(value.bits) !== 0) return take();
    return void this.register++;
  }

  bytes(length?: number): number[] {
    return loadBytes(this.world, this.register++, length ?? this.length());
  }

  /** Room for the answer. Returns its size. */
  buffer(size?: number, unit = 1): number {
    this.destination = this.register++;
    size ??= unit * this.length();
    checkBuffer(this.world, this.destination, size);
    return size;
  }

  answer(bytes: readonly number[], result = bytes.length): number {
    storeBytes(this.world, this.destination, bytes);
    return result;
  }

  isInputFile(file?: OpenFile): boolean {
    return file?.stream === 0 && this.world.inputIsFile;
  }

  private length(): number {
    return lengthIn(this.world, this.register++) >>> 0;
  }
}

function read(call: Call): number {
  const [{ world, files }, file] = [call, call.file()];
  if (file.stream) refuse('EBADF');
  const capacity = call.buffer();
  if (file.stream !== 0) return call.answer(files.read(file, capacity));
  return call.answer(world.takeBlock(capacity));
}

function readAt(call: Call): number {
  const [file, capacity, at] = [call.file(), call.buffer(), call.wide()];
  if (!call.isInputFile(file)) return call.answer(call.files.read(file, capacity, at));
  return call.answer(call.world.input.slice(checkPosition(at), at + capacity));
}

function write(call: Call, takeBytes = (): number[] => call.bytes()): number {
  const file = call.file();
  if (file.stream === 0) refuse('EBADF');
  const bytes = takeBytes();
  if (!file.stream) return call.files.write(file, bytes);
  call.world.print(bytes, file.stream === 2);
  return bytes.length;
}

function seek(call: Call): number {
  const [{ world, files }, file] = [call, call.file()];
  if (file.stream !== undefined && !call.isInputFile(file)) refuse('ESPIPE');
  if (file.likeRars) return files.seek(file, call.number(), call.number());
  const [offset, , whence] = [2 ** 32 * call.number() + (call.number() >>> 0), call.buffer(8), call.number()];
  const position = call.isInputFile(file)
    ? (world.read = checkPosition([0, world.read, world.input.length][whence] + offset))
    : files.seek(file, offset, whence);
  return call.answer(littleEndian(position, 8), 0);
}

/** The machine knows a removed folder only by what it was when it was opened. */
function inodeOf({ inode }: OpenFile): Inode {
  return inode.removedAfter === undefined ? inode : giveUp('the program uses a removed folder');
}

function status(call: Call): number {
  const { files, world } = call;
  const [name, flags] = [call.name(), call.number(), call.number(), call.buffer(256)];
  if (name.path !== '' || !(flags & 0x1000))
    return call.answer(files.status(existing(files, name, !(flags & 0x100))), 0);
  const file = files.get(name.folder);
  const known = call.isInputFile(file) ? [0o100444, world.input.length] : [];
  return call.answer(files.status(inodeOf(file), ...known), 0);
}

function change(inode: Inode, changes: Partial<Pick<Inode, 'mode' | 'accessed' | 'modified'>>): void {
  checkChangeable(inode.volume);
  Object.assign(inode, changes);
}

function setTimes(call: Call): void {
  const { files, world } = call;
  const [folder, path, bytes] = [
    call.number(),
    call.unlessNull(() => call.path()),
    call.unlessNull(() => call.bytes(32)),
  ];
  const times = ['accessed', 'modified'].flatMap((name, at) => {
    const field = (offset: number, count: number): number =>
      fromLittleEndian(bytes!.slice(16 * at + offset).slice(0, count));
    if (!bytes || field(8, 4) === 0x3fffffff) return [[name, world.instructions]];
    if (field(8, 4) === 0x3ffffffe) return [];
    const time = 1e6 * field(0, 8) + Math.floor(field(8, 4) / 1000);
    return field(8, 4) >>> 0 >= 1e9 || Math.abs(time) >= 2 ** 53 ? refuse('EINVAL') : [[name, time]];
  });
  change(
    path === undefined ? inodeOf(files.get(folder)) : existing(files, { folder, path }),
    Object.fromEntries(times),
  );
}

function poll(call: Call): number {
  const bytes = loadBytes(call.world, A0, call.buffer(undefined, 8));
  let ready = 0;
  for (let at = 0; at < bytes.length; at += 8) {
    bytes.splice(at + 6, 2, call.files.poll(bytes.slice(at, at + 8)), 0);
    if (bytes[at + 6] !== 0) ready++;
  }
  return call.answer(bytes, ready);
}

function gather({ world }: Call): number[] {
  const word = (offset: number): number =>
    need(
      viewOf(
        load(world, 0, { base: A1, offset, width: 4, slot: false, writes: false, anyAlignment: true }, true),
      ),
    );
  const count = Math.min(1024, Math.max(0, numberIn(world, A2)));
  return Array.from({ length: count }, (_, part) =>
    readMemory(world, word(8 * part), word(8 * part + 4) >>> 0),
  ).flat();
}

const RARS_FLAGS: Record<number, number | undefined> = {
  0: 0,
  1: 1 | CREATE | TRUNCATE,
  9: 1 | CREATE | APPEND,
};

export type Action = (call: Call, files: Files) => number | void;

export const fileService =
  (action: Action) =>
  (world: World): number => {
    const call = new Call(world, world.files);
    call.files.disk.setClock(world.instructions);
    try {
      return action(call, call.files) ?? 0;
    } catch (thrown) {
      if (!(thrown instanceof Refusal)) throw thrown;
      return call.likeRars ? -1 : thrown.result;
    }
  };

const servicesOf = (actions: Record<number, Action>): Services =>
  Object.fromEntries(Object.entries(actions).map(([number, action]) => [number, fileService(action)]));

export const FILE_SERVICES = servicesOf({
  17(call, { disk, folder }) {
    const [capacity, path] = [call.buffer(), disk.pathOf(folder)];
    call.world.doubt('getcwd');
    return path.length < capacity ? call.answer([...bytesOf(path), 0]) : refuse('ERANGE');
  },
  23(call, files) {
    const file = call.file();
    return files.set(files.firstFree(), file);
  },
  24(call, files) {
    const file = call.file();
    return files.set(call.number(), file, call.number());
  },
  25: (call, files) => files.control(call.number(), call.number(), call.number()),
  37: (call, files) => addName(files, call.name(), call.name()),
  46(call, { disk }) {
    const [file, size] = [call.file(), call.wide()];
    if (file.inode.type !== 'file' || !isWriter(file)) refuse('EINVAL');
    disk.resize(file.inode, checkPosition(size));
  },
  48: (call, files) => checkAccess(files, call.name(), call.number()),
  49: (call, files) => enter(files, call.name(CURRENT_FOLDER)),
  56: (call, files) => open(files, call.name(), call.number(), call.number()),
  57(call, { descriptors }) {
    call.file();
    descriptors.delete(numberIn(call.world, A0));
  },
  61: (call, files) => call.answer(files.list(call.file(), call.buffer())),
  62: seek,
  63: read,
  64: (call) => write(call),
  67: readAt,
  68: (call, files) => files.write(call.file(), call.bytes(), call.wide()),
  78(call, files) {
    const [name, capacity] = [call.name(), call.buffer()];
    const { type, content } = existing(files, name, false);
    return type === 'link' ? call.answer(content.slice(0, capacity)) : refuse('EINVAL');
  },
  82: (call) => (['file', 'folder'].includes(call.file().inode.type) ? 0 : refuse('EINVAL')),
  166(call, files) {
    const old = files.modeMask;
    files.modeMask = call.number() & 0o777;
    return old;
  },
  276(call, files) {
    const [from, to, flags] = [call.name(), call.name(), call.number()];
    return flags === 0 ? rename(files, from, to) : refuse('EINVAL');
  },
  291: status,
  412: setTimes,
  414: poll,
  1024(call, files) {
    const name = call.name(CURRENT_FOLDER);
    call.likeRars = true;
    return open(files, name, RARS_FLAGS[call.number()] ?? refuse('EINVAL'), 0o666, true);
  },
  0x5b22: (call, files) => makeFolder(files, call.name(), call.number()),
  0x5b23: (call, files) => remove(files, call.name(), (call.number() & 0x200) !== 0),
  0x5b24: (call, files) => makeLink(files, call.path(), call.name()),
  0x5b32: (call, files) => enter(files, { folder: call.number(), path: '.' }),
  0x5b34: (call) => change(inodeOf(call.file()), { mode: call.number() & 0o777 }),
  0x5b35(call, files) {
    const [name, mode] = [call.name(), call.number()];
    change(existing(files, name), { mode: mode & 0o777 });
  },
  0x5b3b(call, files) {
    call.buffer(8);
    return call.answer(
      files.openPipe(call.number()).flatMap((end) => littleEndian(end, 4)),
      0,
    );
  },
});

export const FLAT_FILE_SERVICES = servicesOf({
  29: (call, files) => refuse(files.get(call.number()) && 'ENOTTY'),
  66: (call) => write(call, () => gather(call)),
  80: (call, files) => refuse(files.get(call.number()) && 'ENOSYS'),
});
