#!/usr/bin/env node
// The `zor` command. Most of a short run goes into loading and compiling JavaScript, so `zor run` has a bundle
// of its own, in one file, with V8's code for it from the build. A V8 that cannot use that code ignores it.

// The build keeps this file within the syntax of Node 12, so that an old Node gets as far as the complaint.
if (typeof process.getBuiltinModule !== 'function') {
  console.error(
    `error: zor needs Node 20.20 or later, or from Node 21 on at least 22.3; this is Node ${process.versions.node}`,
  );
  process.exit(125);
}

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
  void import(beside('commands.js').href);
}
