import { InputError } from '../../text/input-error.js';
import type { ObjectDirectory } from '../inspection/object-directory.js';
import { dotOf } from './dot.js';
import { graphOf } from './model.js';
import { svgOf } from './svg.js';

/** Checks at once that a picture can be made for `path`, and returns what draws it when the time comes. */
export function painterFor(
  path: string,
  directory: ObjectDirectory,
): () => { text: string; caption: string } {
  const draw = /\.svg$/i.test(path) ? svgOf : /\.(dot|gv)$/i.test(path) ? dotOf : undefined;
  if (!draw) throw new InputError({ file: path, message: "a heap graph's name must end in .dot or .svg" });
  if (!directory.machine.objectHart)
    throw new InputError({ message: 'the flat machine has no objects to draw' });
  return () => {
    const graph = graphOf(directory);
    return { text: draw(graph), caption: graph.caption };
  };
}
