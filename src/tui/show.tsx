import { render } from 'ink';
import type { ReactElement } from 'react';
import type { Controller } from '../debug/controller.js';
import { App } from './app.js';
import { Screen } from './screen.js';
import type { Key } from './ui-state.js';
import { KeyHandler } from './key-handler.js';

/** With the exit status that each would have given. */
const ENDING_SIGNALS = { SIGHUP: 129, SIGINT: 130, SIGQUIT: 131, SIGTERM: 143 };

interface Terminal {
  readonly colour: boolean;
  readonly write: (text: string) => void;
}

/** Takes over the terminal until the user quits, and gives it back as it was however that happens. */
export async function showDebugger(controller: Controller, { colour, write }: Terminal): Promise<void> {
  const { stdin, stdout } = process;
  const bench = new KeyHandler(controller);
  const screen = new Screen(stdout, write);
  const app = (): ReactElement => (
    <App
      bench={bench}
      size={{ columns: screen.columns, rows: screen.rows }}
      colour={colour}
      standIn={screen.standIn}
      intercept={intercept}
    />
  );

  function restore(): void {
    try {
      screen.leave();
      stdin.setRawMode(false);
    } catch {
      // The terminal has gone, so there is nothing to restore.
    }
  }

  function redraw(): void {
    screen.enter();
    ink.rerender(app());
  }

  function intercept(key: Key): boolean {
    if (key === 'ctrl-z' && process.platform !== 'win32') {
      restore();
      // This returns once the shell has brought the process back.
      process.kill(process.pid, 'SIGTSTP');
      stdin.setRawMode(true);
    } else if (key !== 'ctrl-l') return false;
    redraw();
    return true;
  }

  process.on('exit', restore);
  for (const [signal, status] of Object.entries(ENDING_SIGNALS))
    process.on(signal, () => process.exit(status));
  // So that the command's own handler prints its message on the ordinary screen.
  process.prependListener('uncaughtException', restore);
  // Keys typed before Ink listens must not be echoed over the first frame.
  stdin.setRawMode(true);
  screen.enter();
  // Ink's debug mode writes each frame whole and at once, also where it takes the terminal for a CI log.
  const options = { debug: true, exitOnCtrlC: false, patchConsole: false, isScreenReaderEnabled: false };
  const ink = render(app(), { ...options, stdout: screen as unknown as NodeJS.WriteStream });
  stdout.on('resize', redraw);
  let { session } = controller;
  controller.subscribe(() => {
    // On a reload, the compiler may have written warnings over the screen.
    if (session !== controller.session) screen.enter();
    ({ session } = controller);
  });
  try {
    await new Promise<unknown>((resolve, reject) => {
      bench.onQuit = (defect) => (defect === undefined ? resolve(undefined) : reject(defect));
      stdin.once('end', resolve);
      ink.waitUntilExit().then(resolve, reject);
    });
  } finally {
    controller.interrupt();
    stdout.off('resize', redraw);
    screen.leave();
    ink.unmount();
    restore();
  }
}
