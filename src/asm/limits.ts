/** What keeps a mistaken source from taking minutes or gigabytes. docs/assembly.md states each one. */
export const LIMITS = {
  /** Code and data together, `.space` included. */
  programBytes: 256 << 20,
  alignment: 1 << 16,
  /** Statements that macros, repetitions and repeated includes may add, in all. */
  expandedStatements: 2_000_000,
  expandedCharacters: 64 << 20,
  expandedLine: 1 << 20,
  /** Macros, repetitions and includes inside one another. */
  nesting: 256,
  /** Parentheses, operators and definitions inside one another. */
  expressionDepth: 500,
  /** Lines that the call of a `#define` macro may go on for. */
  callLines: 100,
  errors: 100,
} as const;
