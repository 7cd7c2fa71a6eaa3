// What the object machine adds to an instruction. docs/timing.md has the same as a table.
import type { ObjectHart } from '../core/object/hart.js';
import { cellBytesAt } from '../objects/cells.js';
import { Kind, baseOf, kindOf } from '../objects/pointers.js';
import { Register } from '../objects/registers.js';
import { HEADER_BYTES } from '../objects/words.js';
import { Cause } from './causes.js';
import type { Core } from './core.js';
import { Demand, type Demands } from './demands.js';
import { Port, Stall, type Pipeline } from './pipeline.js';
import { FIRST_FLOAT_REGISTER, type Site } from './sites.js';

const OPEN = Demand.OpenPrimitive | Demand.OpenPointer;

export class ObjectWork {
  /** How often the instruction in hand has used the attribute stage's port. */
  private passes = 0;
  private readonly hasKeys: boolean;
  private readonly zeroes: boolean;
  private readonly reusesBoxes: boolean;
  private readonly splitsStores: boolean;

  constructor(
    private readonly hart: ObjectHart,
    private readonly core: Core,
    private readonly pipeline: Pipeline,
    private readonly demands: Demands,
  ) {
    const { rules } = hart.space;
    this.hasKeys = rules.keys === 'on';
    this.zeroes = rules.zeroing === 'on';
    this.reusesBoxes = rules.boxes === 'reuse';
    this.splitsStores = core.objects['split-stores'];
  }

  /** Each of these is an operation of its own, which goes down the pipeline before the access. */
  prepare(flags: number): void {
    const { pipeline, demands } = this;
    if (flags & Demand.KeyCheck && this.hasKeys) {
      pipeline.delay(Cause.KeyChecks, 1, Stall.Hold);
      pipeline.read(Port.Attribute, demands.checkedFrame);
    }
    const merges = flags & Demand.Merge && this.splitsStores;
    // The old word is read in the hope of a box. If it has one, the word itself need not be written.
    if (!merges && !(flags & Demand.MakeBox && this.reusesBoxes)) return;
    pipeline.delay(merges ? Cause.PartialStores : Cause.BoxMaking, 1, Stall.Hold);
    pipeline.read(Port.Data, demands.address);
  }

  /** The work of the attribute stage, and clearing. */
  finish({ rd }: Site, flags: number): void {
    const { pipeline, demands } = this;
    const sharesStage = pipeline.at.attribute === pipeline.at.memory;
    this.passes = sharesStage && flags & (Demand.Read | Demand.Write) ? 1 : 0;
    if (flags & Demand.Read) this.finishLoad(rd, flags);
    if (flags & (Demand.MakeBox | Demand.ReuseBox)) this.write(Cause.BoxMaking, demands.writtenBox);
    else if (flags & Demand.Write && flags & Demand.OpenPrimitive && !(flags & Demand.Read))
      this.write(Cause.BoxMaking, demands.openedBox);
    if (flags & (Demand.Allocate | Demand.Free)) this.write(Cause.Headers, demands.object - HEADER_BYTES);
    if (flags & Demand.Allocate) {
      const base = demands.object;
      this.clear(base, base + cellBytesAt(this.hart.memory, base) - HEADER_BYTES);
    }
    if (rd === Register.Sp) this.moveFrame(flags);
  }

  private finishLoad(rd: number, flags: number): void {
    const tag = rd < FIRST_FLOAT_REGISTER ? this.hart.registers.tag(rd) : 0;
    const hasHeader = kindOf(tag) >= Kind.Ordinary && kindOf(tag) <= Kind.Code;
    const header = baseOf(tag) - HEADER_BYTES;
    if (flags & OPEN) {
      this.read(Cause.BoxOpening, this.demands.openedBox);
      if (flags & Demand.OpenPointer && tag !== 0) {
        // A frame's key or a device's size is in the box.
        this.read(Cause.BoxOpening, hasHeader ? header : this.demands.openedBox);
      }
      this.pipeline.expectBox(rd);
    } else if (hasHeader) {
      this.read(Cause.AttributeFetch, header);
      this.pipeline.expectHeader(rd);
    }
  }

  private moveFrame(flags: number): void {
    const { registers } = this.hart;
    const { frame, spBefore, spTagBefore } = this.demands;
    const sp = registers.value(Register.Sp);
    const top = baseOf(registers.tag(Register.Sp));
    if (flags & Demand.Push) {
      this.write(Cause.Headers, frame);
      this.clear(sp, frame);
    } else if (flags & Demand.Pop) {
      this.read(Cause.Headers, top);
      this.pipeline.expectHeader(Register.Sp);
      if (this.hasKeys) this.write(Cause.Headers, frame);
    } else if (top === baseOf(spTagBefore) && sp !== spBefore) {
      this.write(Cause.Headers, top);
      this.clear(sp, spBefore);
    }
  }

  private clear(start: number, end: number): void {
    if (!this.zeroes || end <= start) return;
    const { pipeline } = this;
    const { bus, 'clear-start': setUp, 'clear-cycles': cycles } = this.core.objects;
    const { perfect, writesThrough, writeCycles, lineShift } = pipeline.caches[Port.Data];
    const words = Math.ceil((end - (start & -bus)) / bus);
    const pace = writesThrough ? Math.max(cycles, writeCycles) : cycles;
    pipeline.freeze(Cause.Zeroing, setUp + cycles + (words - 1) * pace, pipeline.at.memory);
    if (writesThrough) pipeline.write(Port.Data, end - 1);
    if (perfect || writesThrough) return;
    for (let line = start >>> lineShift; line <= (end - 1) >>> lineShift; line++)
      pipeline.write(Port.Data, line << lineShift);
  }

  private read(cause: Cause, address: number): void {
    this.pass(cause);
    this.pipeline.read(Port.Attribute, address);
  }

  private write(cause: Cause, address: number): void {
    this.pass(cause);
    this.pipeline.write(Port.Attribute, address);
  }

  private pass(cause: Cause): void {
    if (this.passes++ > 0) this.pipeline.freeze(cause, 1, this.pipeline.at.attribute);
  }
}
