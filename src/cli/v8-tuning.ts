// V8's defaults suit code that people wrote. Flags given later than at its start are no part of Node's promise, so
// only the versions that these were tried on get them. A flag that turns a pass on or off must never be among them: V8 may be
// halfway through a function on another thread, and would crash.
const LAST_NODE_TRIED = 24;

const FOR_LONG_RUNS = [
  // A region is large, and optimising it pays only after some hundred thousand of its instructions.
  '--wasm-tiering-budget=30000000',
  // Optimising the translator and the loader would otherwise keep a second core from the regions.
  '--max-inlined-bytecode-size-cumulative=250',
];

export function tuneV8(flags: readonly string[] = FOR_LONG_RUNS): void {
  if (parseInt(process.versions.node) > LAST_NODE_TRIED) return;
  // Loading the module takes as long as a short run.
  const { setFlagsFromString } = process.getBuiltinModule('node:v8');
  for (const flag of flags) setFlagsFromString(flag);
}
