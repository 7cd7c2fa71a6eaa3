// Lets `npm start` and `npm test` be the first command in a fresh clone. `--reinstall` starts from the lock file.
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { npmInstall } from './npm-install.js';

// npm writes its record last, so an interrupted install has none.
const INSTALLED = ['../node_modules/.package-lock.json', '../node_modules/esbuild'];

if (
  process.argv.includes('--reinstall') ||
  !INSTALLED.every((path) => existsSync(new URL(path, import.meta.url)))
) {
  console.error('Installing dependencies…');
  const cwd = fileURLToPath(new URL('..', import.meta.url));
  const { status, output } = await npmInstall(['ci', '--include=dev', '--ignore-scripts'], { cwd });
  console.error(output.trim());
  if (status !== 0) process.exit(status);
}
await import('./build.js');
