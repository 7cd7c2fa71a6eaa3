// Why a cycle was spent.

// prettier-ignore
export enum Cause {
  Instructions, PipelineFill, LoadUse, Branches, LongOperations, InstructionCache, DataCache, Malloc,
  AttributeFetch, BoxOpening, BoxMaking, PartialStores, KeyChecks, Headers, Zeroing, AttributeCache, Collection,
}

/** As reports spell them, in the order of `Cause`. */
// prettier-ignore
export const CAUSE_NAMES = [
  'instructions', 'pipeline-fill', 'load-use', 'branches', 'long-operations', 'instruction-cache', 'data-cache', 'malloc',
  'attribute-fetch', 'box-opening', 'box-making', 'partial-stores', 'key-checks', 'headers', 'zeroing', 'attribute-cache',
  'collection',
] as const;

export type CauseName = (typeof CAUSE_NAMES)[number];

/** Whether only the object machine has it. */
export const isSafetyCause = (cause: Cause): boolean => cause >= Cause.AttributeFetch;

export const SAFETY_CAUSES = CAUSE_NAMES.filter((_, cause) => isSafetyCause(cause));
