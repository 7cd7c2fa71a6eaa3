/** How V8 and Node say that the host has refused memory. */
const REFUSALS = /could not allocate memory|allocation failed|out of memory|ENOMEM/i;

export const isOutOfMemory = (error: unknown): boolean =>
  error instanceof Error && REFUSALS.test(error.message);
