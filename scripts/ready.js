// Lets `npm start` and `npm test` be the first command in a fresh clone. `--reinstall` starts from the lock file.
// This file keeps to the syntax of Node 12, so that an old Node gets as far as the complaint.
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

// npm writes its record last, so an interrupted install has none.
const INSTALLED = ['../node_modules/.package-lock.json', '../node_modules/esbuild'];

async function getReady() {
  if (
    process.argv.includes('--reinstall') ||
    !INSTALLED.every((path) => existsSync(new URL(path, import.meta.url)))
  ) {
    console.error('Installing dependencies…');
    const { npmInstall } = await import('./npm-install.js');
    const cwd = fileURLToPath(new URL('..', import.meta.url));
    const { status, output } = await npmInstall(['ci', '--include=dev', '--ignore-scripts'], { cwd });
    console.error(output.trim());
    if (status !== 0) process.exit(status);
  }
  await import('./build.js');
}

if (parseInt(process.versions.node) < 20) {
  const { engines } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));
  console.error(
    `error: zor needs Node ${engines.node.slice(2)} or later; this is Node ${process.versions.node}`,
  );
  process.exit(125);
}
getReady();
