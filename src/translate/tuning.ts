// The translator's constants. docs/translator.md tells how they bear on one another.

/** Jumps to an address before it is translated. Translating costs as much as interpreting it about this often. */
export const HOT_THRESHOLD = 10_000;

/** Instructions in a region. V8's optimiser takes more than linear time, and runs slow code meanwhile. */
export const MAX_REGION_INSTRUCTIONS = 1000;

/** A region this small may repeat the code of others, which saves jumps between them. */
export const SMALL_REGION_INSTRUCTIONS = 200;

/** A routine this short is copied into its caller's region, where its checks can use what the caller knows. */
export const MAX_INLINED_INSTRUCTIONS = 80;
export const MAX_INLINED_DEPTH = 2;

/** A loop this short has its first round emitted apart, so that later rounds need not repeat its checks. */
export const MAX_PEELED_INSTRUCTIONS = 120;

/** Regions in one module. A region's hot callees go with it, as each module has a fixed cost. */
export const MAX_BATCH = 16;

/** Guest calls that nest on the host's stack. Deeper ones become jumps. */
export const MAX_CALL_DEPTH = 600;
/** A visit to the interpreter takes as much of the host's stack as this many calls. */
export const RESUME_DEPTH = 8;

/** Exits for cases that a region had not seen, before it is translated again. It doubles each time. */
export const EXITS_BEFORE_RETRANSLATION = 150;

/** An instruction that causes this many exits within this many instructions gets a call to the interpreter. */
export const UNRULY_EXITS = 64;
export const UNRULY_WINDOW = 200_000;

/** The cap on translation memory: beyond any, all regions are dropped and hot code is translated afresh. */
export const MAX_MODULE_BYTES = 8 << 20;
export const MAX_SLOTS = 4096;
/** V8 gives each module its own copy of the table. */
export const MAX_MODULES = 768;

/** Less budget than this is not worth a translation. */
export const MIN_BUDGET = 8;
