// Files are outside the machine, like devices. Each call is made once, and a replay gets the logged answer.
import { InputError } from '../../text/input-error.js';
import { FIRST_KINDS, type DescriptorKinds } from './descriptors.js';
import { FileError } from './errors.js';
import type { MemoryVolume } from './memory-volume.js';
import { NamedFiles, type MissingFileListener } from './named-files.js';
import { Records } from './records.js';
import { HOME, Tree, newMemory, type Mount } from './tree.js';

const LOG_MEBIBYTES = 256;
const ANSWER_BYTES = 64;
const BUFFER_BYTES = 192;

export interface FileSetup {
  readonly memory?: MemoryVolume;
  readonly capacity: number;
  /** The program starts in the first. */
  readonly folders?: readonly Mount[];
  readonly onMissing?: MissingFileListener;
}

/** All that a call works on. */
export interface Files {
  readonly memory: MemoryVolume;
  readonly named: NamedFiles;
  readonly records: Records;
}

/** What goes to a0, and to the call's buffer. */
export interface Reply {
  readonly result: number;
  readonly bytes?: Uint8Array;
}

interface Answer extends Reply {
  readonly service: number;
  readonly kinds: DescriptorKinds;
}

function start({ memory = newMemory(), capacity, folders = [], onMissing }: FileSetup): Files {
  const tree = new Tree(memory, folders);
  memory.capacity = capacity;
  return {
    memory,
    named: new NamedFiles(tree, folders[0]?.path ?? HOME, onMissing),
    records: new Records(tree),
  };
}

export class FileLog {
  private readonly answers: Answer[] = [];
  private count = 0;
  /** Kept even when the log is full, as a call starts again if its answer needed a collection. */
  private latest?: Answer;
  private files?: Files;

  constructor(
    private readonly setup: FileSetup,
    private room = LOG_MEBIBYTES * 2 ** 20,
  ) {}

  /** Whether a replay can go all the way. */
  get isWhole(): boolean {
    return this.answers.length === this.count;
  }

  /** How many calls have reached the files, which cannot be taken back. */
  get calls(): number {
    return this.count;
  }

  answer(index: number, service: number, now: number, perform: (files: Files) => Reply): Answer {
    if (index === this.count) this.record(service, now, perform);
    const answer = index === this.count - 1 ? this.latest : this.answers[index];
    if (answer?.service === service) return answer;
    throw new InputError({
      message: answer
        ? 'this replay has taken another path than the run did, and files cannot go back with it'
        : `a replay cannot pass this point: only the first ${LOG_MEBIBYTES} MiB that a run reads from files are kept`,
    });
  }

  /** The run is over. */
  closeAll(): void {
    this.files?.named.descriptors.closeAll();
  }

  private record(service: number, now: number, perform: (files: Files) => Reply): void {
    const files = (this.files ??= start(this.setup));
    const { descriptors } = files.named;
    const before = descriptors.kinds;
    files.memory.now = now;
    let reply: Reply;
    try {
      reply = perform(files);
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      reply = { result: -error.errno };
    }
    const { kinds } = descriptors;
    this.latest = { service, result: reply.result, bytes: reply.bytes, kinds };
    this.count++;
    this.room -= ANSWER_BYTES + (reply.bytes ? BUFFER_BYTES + reply.bytes.length : 0);
    if (kinds !== before) this.room -= ANSWER_BYTES + 8 * kinds.length;
    if (this.room >= 0) this.answers.push(this.latest);
  }
}

/** How far one machine has come through the log. */
export interface FileState {
  readonly calls: number;
  readonly kinds: DescriptorKinds;
}

export const FIRST_FILE_STATE: FileState = { calls: 0, kinds: FIRST_KINDS };
