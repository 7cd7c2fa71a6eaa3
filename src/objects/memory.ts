const PAGE_BYTES = 0x10000;

/** Each register takes four words: its integer view, its tag, its attribute, and the number of its local variable. */
export const REGISTER_BYTES = 16;

export enum RegisterField {
  Tag = 4,
  Attribute = 8,
  /** In the next register's fourth word. Nothing writes x0's, which serves as the header of the host's return address. */
  Local = 28,
}

/** The byte addresses of the machine's own words. They follow the register file, below any guest address. */
export enum State {
  /** Bit 0 is ra's colour and bit 1 the top frame's. */
  Colours = 0x300,
  PopCounter = 0x304,
  /** The next frame's key: the pop counter, unless a sweep has just renumbered that very key. */
  PushKey = 0x308,
  StackLimit = 0x30c,
  SweepActive = 0x310,
  /** The sheet's alc_addr: objects grow up from here. */
  AllocationAddress = 0x314,
  /** The sheet's alc_lim: immediate primitives grow down from here. */
  AllocationLimit = 0x318,
  RecentObjects = 0x31c,
  RecentPointerBoxes = 0x320,
  /** The hole that objects are taken from, if they never move. */
  HoleAddress = 0x324,
  HoleLimit = 0x328,
  /** For the next variable-length array or `alloca`. */
  NotedSize = 0x32c,
  /** Two 64-bit counts of the pointers that C functions have taken into their frames. */
  NarrowedPointers = 0x330,
  UncertainPointers = 0x338,
  /** Snapshots end here. */
  End = 0x340,
  /** Translated code leaves the pop of this frame, while it has this key, to the interpreter. */
  WatchedFrame = End,
  WatchedKey = 0x344,
  /** Where translated code goes on, and, as a 64-bit float, the instruction count at which its budget ends. */
  NextPc = 0x348,
  BudgetEnd = 0x350,
  /** Where the interpreter's loop stopped. */
  StoppedAt = 0x358,
  // The rest tell that loop of the machine, and of the block of code that it runs.
  HotThreshold = 0x35c,
  BlockStart = 0x360,
  BlockSize = 0x364,
  BlockSlots = 0x368,
  MisalignedBits = 0x36c,
  VariablesStart = 0x370,
  /** The lowest box that a store may write into. */
  ReusableBoxes = 0x374,
  HighestKey = 0x378,
  LocalTable = 0x37c,
  WindowStart = 0x380,
  WindowSize = 0x384,
  /** 3 if the flat machine refuses a misaligned access. */
  AlignedBits = 0x388,
}

/** No guest object lies below this address. */
export const FIRST_GUEST_ADDRESS = 0x9000;

export interface Range {
  readonly start: number;
  readonly end: number;
}

/** All machine state, in one WebAssembly memory so that translated code can share it. */
export class Memory {
  readonly wasm: WebAssembly.Memory;
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  readonly view: DataView;

  constructor(size: number) {
    const pages = Math.ceil(size / PAGE_BYTES);
    this.wasm = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.bytes = new Uint8Array(this.wasm.buffer);
    this.words = new Int32Array(this.wasm.buffer);
    this.view = new DataView(this.wasm.buffer);
  }

  /** Making a WebAssembly memory is slow, so whoever runs many small machines passes the last one on. */
  static zeroed(size: number, used?: Memory): Memory {
    if (!used || used.bytes.length < size) return new Memory(size);
    used.bytes.fill(0, 0, size);
    return used;
  }

  get(address: number): number {
    return this.words[address >>> 2];
  }

  set(address: number, word: number): void {
    this.words[address >>> 2] = word;
  }

  add(address: number, amount: number): void {
    this.words[address >>> 2] += amount;
  }

  /** Both ends are multiples of 4. */
  zero(start: number, end: number): void {
    const { words } = this;
    const last = end >>> 2;
    // A call to fill costs more than a short loop.
    if (end - start > 128) words.fill(0, start >>> 2, last);
    else for (let index = start >>> 2; index < last; index++) words[index] = 0;
  }
}
