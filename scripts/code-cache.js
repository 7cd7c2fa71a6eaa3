// Runs a sample through the bundle of `zor run`, then saves all that V8 compiled for it. See src/cli/launch.ts.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';

const bundle = pathToFileURL(process.argv[2]);
const script = new Script(readFileSync(bundle, 'utf8'), { filename: bundle.href });
process.on('exit', () => writeFileSync(new URL('run-bundle.cache', bundle), script.createCachedData()));
process.argv.splice(2, 1, 'run', 'programs/hanoi.s');
script.runInThisContext()(createRequire(bundle), bundle.href);
