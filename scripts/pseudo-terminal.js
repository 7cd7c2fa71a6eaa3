// Runs a command in a real pseudo-terminal, under a tmux server of its own. For screenshots, tests and benchmarks.
import { execFileSync, spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

const PATIENCE_MILLISECONDS = 60_000;

export class PseudoTerminal {
  #folder = mkdtempSync(join(tmpdir(), 'zor-tmux-'));
  #server = ['-u', '-f', '/dev/null', '-S', join(this.#folder, 'socket')];
  #environment = {
    ...process.env,
    LC_ALL: 'C.UTF-8',
    TMUX: undefined,
    NO_COLOR: undefined,
    FORCE_COLOR: undefined,
  };

  /** `command` is the program and its arguments. */
  constructor(command, { columns = 80, rows = 24, cwd = process.cwd() } = {}) {
    this.tmux(
      'new-session',
      '-d',
      '-x',
      `${columns}`,
      '-y',
      `${rows}`,
      '-c',
      cwd,
      ...command,
      ';',
      'set',
      '-g',
      'status',
      'off',
    );
    this.resize(columns, rows);
  }

  tmux(...words) {
    return execFileSync('tmux', [...this.#server, ...words], { encoding: 'utf8', env: this.#environment });
  }

  /** A client that takes tmux commands on its input and reports the terminal's output as it comes. */
  control() {
    return spawn('tmux', [...this.#server, '-C', 'attach'], { env: this.#environment });
  }

  resize(columns, rows) {
    this.tmux('resize-window', '-x', `${columns}`, '-y', `${rows}`);
  }

  /** A newline is the Enter key. */
  type(text) {
    this.tmux('send-keys', '-l', '--', text.replaceAll('\n', '\r'));
  }

  /** By tmux's names: Down, Tab, C-c. */
  press(...keys) {
    this.tmux('send-keys', ...keys);
  }

  screen({ styled = false } = {}) {
    return this.tmux('capture-pane', '-p', ...(styled ? ['-e'] : []));
  }

  /** Returns the screen once it holds the text or matches the pattern. */
  async waitFor(wanted) {
    for (const started = Date.now(); Date.now() - started < PATIENCE_MILLISECONDS; await setTimeout(25)) {
      const screen = this.screen();
      if (typeof wanted === 'string' ? screen.includes(wanted) : wanted.test(screen)) return screen;
    }
    throw new Error(`the screen never showed ${wanted}:\n${this.screen()}`);
  }

  close() {
    try {
      this.tmux('kill-server');
    } finally {
      rmSync(this.#folder, { recursive: true, force: true });
    }
  }
}
