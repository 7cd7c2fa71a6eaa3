import js from '@eslint/js';
import { builtinModules } from 'node:module';
import tseslint from 'typescript-eslint';

/** Imports run down this list, never up. Folders on one row may import each other. */
const layers = [
  ['cli', 'tui'],
  ['debug', 'check'],
  ['timing'],
  ['run'],
  ['translate'],
  ['asm', 'load'],
  ['core'],
  ['gc'],
  ['objects'],
  ['isa'],
  ['text', 'wasm'],
];

const nodeApis = {
  regex: `^(node:.*|${builtinModules.join('|')})$`,
  message: 'Only cli and tui may use Node, so that the library also runs in a browser.',
};

const layerRules = layers.slice(1).map((folders, index) => {
  const above = [...layers.slice(0, index + 1).flat(), 'index\\.js'];
  const upward = { regex: `^(\\.\\./)+(${above.join('|')})(/|$)`, message: 'Imports run down the layers.' };
  return {
    files: folders.map((folder) => `src/${folder}/**`),
    rules: {
      'no-restricted-imports': ['error', { patterns: [upward, nodeApis] }],
      'no-restricted-globals': ['error', 'process', 'Buffer'],
    },
  };
});

export default tseslint.config(
  { ignores: ['dist', 'dist-*'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ['**/*.js'],
    languageOptions: { globals: { process: 'readonly', console: 'readonly', URL: 'readonly' } },
  },
  {
    files: ['src/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  ...layerRules,
);
