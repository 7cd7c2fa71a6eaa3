// Where the package lies. Every bundled file is one folder below its root.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export function packagePath(path: string): string {
  return fileURLToPath(new URL(`../${path}`, import.meta.url));
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { version: string }).version;
}
