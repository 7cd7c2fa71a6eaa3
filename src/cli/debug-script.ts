// `zor debug` without a terminal: commands from standard input, and plain text in answer.
import { Controller, type DebuggerOptions } from '../debug/controller.js';
import { replyText } from '../debug/debugger.js';
import { runCommand } from '../debug/prompt/commands.js';
import type { Program } from '../load/program.js';
import { ExitStatus } from '../run/report.js';
import { InputError } from '../text/input-error.js';
import { printableStream } from '../text/printable.js';
import { print, printError, standardOutput } from './terminal.js';

const LONGEST_LINE = 1 << 20;
const SCRIPT_NAME = 'standard input';

/** Each line comes as soon as it is whole, so that another program can hold a dialogue. */
async function* linesOfInput(): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined;
  let rest = '';
  let afterReturn = false;
  for await (const chunk of process.stdin as AsyncIterable<Uint8Array>) {
    // PowerShell and Notepad write UTF-16, with a byte-order mark or with a zero in the first character.
    const [first, second] = chunk;
    decoder ??= new TextDecoder(
      first === 0xfe || first === 0 ? 'utf-16be' : first === 0xff || second === 0 ? 'utf-16le' : 'utf-8',
    );
    const text = decoder.decode(chunk, { stream: true });
    const lines: string[] = (rest + (afterReturn ? text.replace(/^\n/, '') : text)).split(/\r\n?|\n/);
    [rest, afterReturn] = [lines.pop() ?? '', text.endsWith('\r')];
    yield* lines;
    if (rest.length > LONGEST_LINE)
      throw new InputError({ file: SCRIPT_NAME, message: 'a command is longer than 1 MiB' });
  }
  yield rest;
}

/** A command that will not do is reported and skipped, and makes the exit status 125. */
export async function runScript(program: Program, options: DebuggerOptions): Promise<void> {
  const textOf = printableStream();
  let midLine = false;
  const onOutput = (bytes: Uint8Array): void => {
    standardOutput.write(textOf(bytes));
    midLine = bytes.at(-1) !== 10;
  };
  const controller = new Controller(program, { ...options, onOutput });
  process.on('SIGINT', () =>
    controller.running ? controller.interrupt() : process.exit(ExitStatus.Interrupted),
  );
  let line = 0;
  for await (const command of linesOfInput()) {
    line++;
    try {
      const reply = await runCommand(controller, command);
      if (reply.quits) break;
      const text = replyText(controller, reply);
      if (text === '') continue;
      print(`${midLine ? '\n' : ''}${text}`);
      midLine = false;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const located = error.diagnostics.map((each) =>
        each.file === undefined ? { ...each, file: SCRIPT_NAME, line } : each,
      );
      printError(new InputError(located).message);
      process.exitCode = ExitStatus.BadInput;
    }
  }
}
