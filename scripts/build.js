// Bundles the command, the library and the workers: start-up time is mostly the loading of files.
// ZOR_DIST names another output folder; --types also writes the declarations.
import { build } from 'esbuild';
import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const outdir = process.env.ZOR_DIST ?? 'dist';
const workers = readdirSync('src/cli').filter((name) => name.endsWith('-worker.ts'));

rmSync(outdir, { recursive: true, force: true });
const common = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  packages: 'external',
  // Folds named constants into the interpreter's hot loop.
  minifySyntax: true,
  logLevel: 'warning',
};

/** `zor run` loads no other command. */
const onlyRun = {
  name: 'only-run',
  setup({ onResolve }) {
    onResolve({ filter: /^\.\/commands\// }, ({ path }) => ({ external: !path.endsWith('/run.js') }));
  },
};

/** Nor does it load the vector instructions, until a program asks. They share no state with the rest. */
const VECTOR_PARTS = 'src/isa/vector/parts.ts';
const vectorsOnDemand = {
  name: 'vectors-on-demand',
  setup({ onLoad }) {
    const forward = (name) => `export const ${name} = (...all) => require('./vector.cjs').${name}(...all);`;
    onLoad({ filter: /vector[\\/]parts\.ts$/ }, () => ({
      contents: ['partsOf', 'createVectorUnit'].map(forward).join('\n'),
    }));
  },
};

await Promise.all([
  build({
    ...common,
    entryPoints: [
      'src/index.ts',
      { in: 'src/cli/zor.ts', out: 'commands' },
      ...workers.map((name) => `src/cli/${name}`),
    ],
    entryNames: '[name]',
    outdir,
    splitting: true,
    format: 'esm',
  }),
  build({
    ...common,
    entryPoints: ['src/cli/zor.ts'],
    outfile: `${outdir}/run-bundle.js`,
    format: 'cjs',
    plugins: [onlyRun, vectorsOnDemand],
    external: ['./vector.cjs'],
    define: { 'import.meta.url': 'bundleUrl' },
    banner: { js: '(function (require, bundleUrl) {' },
    footer: { js: '})' },
  }),
  build({
    ...common,
    entryPoints: ['src/cli/launch.ts'],
    outfile: `${outdir}/zor.js`,
    format: 'esm',
    target: 'node12.20',
  }),
  build({ ...common, entryPoints: [VECTOR_PARTS], outfile: `${outdir}/vector.cjs`, format: 'cjs' }),
]);
// The cache only saves time, so a build in which the sample fails is still a build.
spawnSync(process.execPath, ['scripts/code-cache.js', `${outdir}/run-bundle.js`]);
chmodSync(`${outdir}/zor.js`, 0o755);

if (process.argv.includes('--types')) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--emitDeclarationOnly', '--outDir', `${outdir}/types`], {
    stdio: 'inherit',
  });
}
