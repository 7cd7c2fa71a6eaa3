// What an instruction throws, other than a fault or a shortage, to leave the interpreter.

export class Exit {
  /** `counts` is false where no instruction ran, as when control runs off the end of the code. */
  constructor(
    readonly code: number,
    readonly counts = true,
  ) {}
}

/** The instruction has changed nothing, and starts again on the next run. */
export class Pause {
  constructor(readonly status: 'waiting' | 'breakpoint') {}
}
