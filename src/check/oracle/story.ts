/** What observers hear of each instruction. The oracle tells one story, and the machine's events another. */
export class Story {
  /** One for each instruction that has ended. */
  readonly lines: string[] = [];
  readonly addresses: number[] = [];
  private readonly amounts = new Map<string, number>();

  /** Amounts of one name add up, so the order and the size of an instruction's pieces do not matter. */
  note(name: string, amount = 1): void {
    this.amounts.set(name, (this.amounts.get(name) ?? 0) + amount);
  }

  /** `offset` is from the pointer in register `base`, in bytes or in slots. */
  noteAccess(base: number, offset: number, width: number, writes: boolean, slot: boolean): void {
    const name = `${writes ? 'stores' : 'loads'} ${slot ? 'slots' : 'bytes'} by x${base}`;
    const count = slot ? 1 : width;
    this.note(name, count);
    this.note(`${name} at offsets that add up to`, count * (offset | 0) + (count * (count - 1)) / 2);
  }

  /** The instruction has faulted, or starts again. */
  forget(): void {
    if (this.amounts.size > 0) this.amounts.clear();
  }

  end(address: number): void {
    this.addresses.push(address | 0);
    this.lines.push(
      this.amounts.size === 0
        ? ''
        : [...this.amounts]
            .map((each) => each.join(': '))
            .sort()
            .join(', '),
    );
    this.forget();
  }
}
