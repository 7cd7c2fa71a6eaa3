#!/usr/bin/env node
// The `zor` command. Most of a short run goes into loading and compiling JavaScript, so `zor run` has a bundle
// of its own, in one file, with V8's code for it from the build. A V8 that cannot use that code ignores it.

// An import of node:fs would load Node's streams too.
const { existsSync, readFileSync } = process.getBuiltinModule('node:fs');
const { createRequire } = process.getBuiltinModule('node:module');
const { Script } = process.getBuiltinModule('node:vm');

const beside = (name: string): URL => new URL(name, import.meta.url);

// A script cannot import a plug-in.
if (process.argv[2] === 'run' && !process.argv.some((word) => word.startsWith('--plugin'))) {
  const [bundle, cache] = [beside('run-bundle.js'), beside('run-bundle.cache')];
  const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
  const script = new Script(readFileSync(bundle, 'utf8'), { filename: bundle.href, cachedData });
  script.runInThisContext()(createRequire(bundle), bundle.href);
} else {
  await import(beside('commands.js').href);
}
