function mix(bits: number): number {
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

/** The random numbers of one program. They depend on the campaign's seed and the program's number alone. */
export class Random {
  private state: number;
  private readonly stream: number;

  constructor(seed: number, number: number) {
    this.state = mix(mix(seed) + number);
    this.stream = mix(mix(number + Math.floor(number / 2 ** 32)) ^ seed);
  }

  /** 32 signed bits. */
  word(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    return mix(mix(this.state) ^ this.stream);
  }

  below(limit: number): number {
    return (this.word() >>> 2) % limit;
  }

  between(least: number, most: number): number {
    return least + this.below(most - least + 1);
  }

  chance(probability: number): boolean {
    return this.word() >>> 2 < probability * 2 ** 30;
  }

  /** Each call of the result gives the same new sequence, from its start. */
  fork(): () => Random {
    const [seed, number] = [this.word(), this.word()];
    return () => new Random(seed, number);
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }
}
