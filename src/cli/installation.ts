// Where the package lies. Every bundled file is one folder below its root.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export function packagePath(path: string): string {
  return join(fileURLToPath(new URL('..', import.meta.url)), path);
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { version: string }).version;
}
