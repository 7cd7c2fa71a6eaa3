// For benchmarks that run machines in this process.
export const { assemble, createMachine, readElf } = await import(
  new URL(`../${process.env.ZOR_DIST ?? 'dist'}/index.js`, import.meta.url)
);

/** Processor time, which other load on the host disturbs less than it does the clock. */
export function processorMilliseconds(work) {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

/** The least time of each. They take turns, so that a busy moment does not fall on one alone. */
export function leastOfRounds(rounds, measurements) {
  const all = Array.from({ length: rounds }, () => measurements.map((measure) => measure()));
  return measurements.map((_, index) => Math.min(...all.map((round) => round[index])));
}
