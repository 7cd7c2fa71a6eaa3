import { ObjectDirectory } from '../debug/inspection/object-directory.js';
import { painterFor } from '../debug/graph/picture.js';
import type { Machine } from '../run/machine.js';
import { OutputFile } from './output-file.js';

/** For `zor run --heap-graph`. A path that will not do is refused now; the result draws when the run is over. */
export function prepareGraph(machine: Machine, path: string): () => void {
  const paint = painterFor(path, new ObjectDirectory(machine));
  const file = new OutputFile(path);
  return () => file.finish(paint().text);
}
