// From C files to an ELF file, with the installed RISC-V GCC.
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, extname, join } from 'node:path';
import { decodeText } from '../../text/decode-text.js';
import { InputError } from '../../text/input-error.js';
import { COMPILE_FLAGS, RUNTIME_FLAGS, linkFlags, targetFlags } from './flags.js';
import { Compiler, runtimeObject } from './toolchain.js';
import { readInput } from '../input-files.js';
import { packagePath } from '../installation.js';

export interface CompileOptions {
  readonly flat?: boolean;
  /** What follows `-O`. The default is 0. */
  readonly optimisation?: string;
  readonly includes?: readonly string[];
  /** Each is `NAME` or `NAME=VALUE`. */
  readonly defines?: readonly string[];
  readonly libraries?: readonly string[];
  /** The default is ZOR_CC, then riscv64-unknown-elf-gcc. */
  readonly compiler?: string;
  /** The extensions that the code may use. The default is rv32im. */
  readonly isa?: string;
  /** Takes the compiler's warnings, which otherwise go to standard error. */
  readonly warn?: (text: string) => void;
}

const LINKED_AS_IT_IS = /^\.[oa]$/i;

function languageOf(file: string): string {
  const extension = extname(file);
  if (/^\.c$/i.test(extension)) return 'c';
  if (/^\.(s|asm)$/i.test(extension)) return extension === '.S' ? 'assembler-with-cpp' : 'assembler';
  const hint = /^\.h$/i.test(extension)
    ? 'a header is found through #include; name its folder with -I'
    : undefined;
  throw new InputError({ file, message: 'a C program is built from .c, .s, .S, .o and .a files', hint });
}

/** GCC takes `-name` as an option and `@name` as a file of options. */
const asPath = (path: string): string => (/^[-@=$]/.test(path) || path === '' ? `./${path}` : path);

function checked(values: readonly string[], pattern: RegExp, flag: string, expected: string): string[] {
  const wrong = values.find((value) => !pattern.test(value));
  if (wrong !== undefined) throw new InputError({ message: `${flag} takes ${expected}, not '${wrong}'` });
  return values.map((value) => flag + value);
}

/** GCC reads only UTF-8, so it gets a copy of any other source, which keeps the original's name in messages. */
function sourceArguments(file: string, copy: string): string[] {
  const language = languageOf(file);
  const bytes = readInput(file);
  const text = decodeText(bytes, file);
  const asItIs = Buffer.from(bytes).toString().replaceAll('\r\n', '\n') === text;
  if (asItIs) return ['-x', language, asPath(file)];
  writeFileSync(copy, `# 1 ${JSON.stringify(file)}\n${text}`);
  return ['-iquote', asPath(dirname(file)), '-x', language, copy];
}

/** Reads the files that a rule for make names, as no output may replace a file that has been read. */
function guardIncluded(rule: string): void {
  if (!existsSync(rule)) return;
  for (const [word] of readFileSync(rule, 'utf8').matchAll(/(?:\\[ \t]|[^ \t\r\n])+/g)) {
    const path = word.replace(/\\([ \t#:])/g, '$1').replaceAll('$$', '$');
    if (existsSync(path) && statSync(path).isFile()) readInput(path);
  }
}

function build(
  files: readonly string[],
  options: CompileOptions,
  compiler: Compiler,
  scratch: string,
): Uint8Array {
  const { flat = false, optimisation = '0', includes = [], defines = [], libraries = [] } = options;
  const target = targetFlags(flat, options.isa);
  const common = [...target.compile, ...COMPILE_FLAGS];
  const own = [
    ...checked([optimisation], /^([0-3sgz]|fast)$/, '-O', 'a level such as 0, 2 or s'),
    ...checked(defines, /^[a-z_]\w*($|[=(])/i, '-D', 'NAME or NAME=VALUE'),
    ...includes.map((folder) => `-I${asPath(folder)}`),
    `-I${packagePath('runtime')}`,
  ];
  const linked = checked(libraries, /^[\w:][\w.+-]*$/, '-l', "a library's name");

  const objects = files.map((file, index) => {
    if (LINKED_AS_IT_IS.test(extname(file))) return asPath(file);
    const object = join(scratch, `${index}.o`);
    const source = sourceArguments(file, join(scratch, `${index}.source`));
    const [headers, included] = ['d', 'as.d'].map((extension) => join(scratch, `${index}.${extension}`));
    const listing = ['-MD', '-MF', headers, '-Xassembler', '--MD', '-Xassembler', included];
    compiler.run([...common, ...own, ...listing, '-c', ...source, '-o', object], {
      file,
      message: 'it does not compile',
    });
    [headers, included].forEach(guardIncluded);
    return object;
  });
  const runtime = runtimeObject(
    compiler,
    [...common, ...RUNTIME_FLAGS, ...(flat ? ['-DZOR_FLAT'] : [])],
    scratch,
  );
  const output = join(scratch, 'program.elf');
  const layout = ['-T', packagePath('runtime/zor.ld'), ...linkFlags(flat)];
  compiler.run([...target.link, ...layout, ...objects, runtime, ...linked, '-o', output], {
    message: 'the program does not link',
  });
  return new Uint8Array(readFileSync(output));
}

/** Throws an InputError, whose message includes the compiler's own. */
export function compileC(files: readonly string[], options: CompileOptions = {}): { elf: Uint8Array } {
  const { warn = (text) => process.stderr.write(text) } = options;
  const compiler = new Compiler(options.compiler);
  const scratch = mkdtempSync(join(tmpdir(), 'zor-cc-'));
  try {
    const elf = build(files, options, compiler, scratch);
    if (compiler.messages) warn(compiler.messages);
    return { elf };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
