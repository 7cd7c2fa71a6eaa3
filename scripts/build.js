// Bundles the command, the library and the workers: start-up time is mostly the loading of files.
// ZOR_DIST names another output folder; --types also writes the declarations.
import { build } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const outdir = process.env.ZOR_DIST ?? 'dist';
const workers = readdirSync('src/cli').filter((name) => name.endsWith('-worker.ts'));

rmSync(outdir, { recursive: true, force: true });
await build({
  entryPoints: ['src/index.ts', 'src/cli/zor.ts', ...workers.map((name) => `src/cli/${name}`)],
  entryNames: '[name]',
  outdir,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  // Folds named constants into the interpreter's hot loop.
  minifySyntax: true,
  logLevel: 'warning',
});
chmodSync(`${outdir}/zor.js`, 0o755);

if (process.argv.includes('--types')) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--emitDeclarationOnly', '--outDir', `${outdir}/types`], {
    stdio: 'inherit',
  });
}
