import { castDraft, produce, type Draft } from 'immer';
import { currentActivation } from '../debug/c/scope.js';
import type { Controller } from '../debug/controller.js';
import { stopsAt } from '../debug/motion/locations.js';
import { runCommand, type CommandReply } from '../debug/prompt/commands.js';
import { disassemblyListing, sourceListing, type CodeListing } from '../debug/views/code.js';
import { contentsOf } from '../debug/views/contents.js';
import { frameListing } from '../debug/views/frames.js';
import { heapListing, whyAlive } from '../debug/views/heap.js';
import { notableRegisters, registerListing } from '../debug/views/registers.js';
import { linesOf, span, type Item, type Line, type Listing } from '../debug/views/text.js';
import { requireModel } from '../debug/views/timing.js';
import { localLines } from '../debug/views/variables.js';
import { InputError, refuse } from '../text/input-error.js';
import { HELP } from './help.js';
import { complete, edit, emptyPrompt } from './prompt.js';
import { INITIAL_UI, LIST_PANES, type Key, type UiState } from './ui-state.js';

// prettier-ignore
const KEY_COMMANDS: Readonly<Record<Key, string>> = {
  s: 'step', n: 'next', f: 'finish', c: 'continue', r: 'back', R: 'reverse',
  g: 'sweep', G: 'collect heap', e: 'fault', v: 'locals', q: 'quit',
};

const PAGE_ROWS = 10;
const MOST_REPEATS = 8;

// prettier-ignore
const SCROLLS: Readonly<Record<Key, number>> = {
  up: -1, k: -1, down: 1, j: 1, 'page-up': -PAGE_ROWS, 'page-down': PAGE_ROWS, home: -Infinity, end: Infinity,
};

export const within = (index: number, count: number): number => Math.max(0, Math.min(count - 1, index));

/** What the keys do. The components only draw `ui` and the controller's session. */
export class KeyHandler {
  ui: UiState = INITIAL_UI;
  /** Counts every change, of the machine or of `ui`. */
  version = 0;
  /** How far the page that is shown can scroll, which only its view knows. */
  lastPageTop = 0;
  onQuit: (defect?: unknown) => void = () => {};
  private busy = false;
  private typedAhead: Key[] = [];
  private readonly listeners = new Set<() => void>();

  constructor(readonly controller: Controller) {
    // The end of a motion is drawn with its reply.
    controller.subscribe(() => controller.running && this.update(() => {}));
  }

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  };

  codeListing(columns?: number): CodeListing {
    const { session } = this.controller;
    return (this.ui.disassembly ? undefined : sourceListing(session, columns)) ?? disassemblyListing(session);
  }

  /** They give way to the registers when those have the focus, or the code is shown as instructions. */
  variableLines(): Line[] {
    const { directory } = this.controller.session;
    return this.ui.disassembly || this.ui.focus === 'registers'
      ? []
      : localLines(directory, currentActivation(directory));
  }

  /** During a run, keys other than those that interrupt it wait for its end. */
  press(key: Key): void {
    const { controller, typedAhead } = this;
    if (controller.running) {
      const typing = typedAhead.lastIndexOf(':') > typedAhead.lastIndexOf('enter');
      if (key === 'escape' || key === 'ctrl-c' || (!typing && (key === ' ' || key === 'q'))) {
        this.typedAhead = key === 'q' ? [key] : [];
        return controller.interrupt();
      }
      // A key that is held down must not go on running the program long after it is let go.
      const repeats = typedAhead.filter((each) => each === key).length;
      if (controller.session.state.status === 'running' && !typing && repeats >= MOST_REPEATS) return;
    }
    typedAhead.push(key);
    this.takeKeys();
  }

  private takeKeys(): void {
    for (let key; !this.busy && (key = this.typedAhead.shift());) {
      try {
        if (this.ui.prompt) this.pressInPrompt(key);
        else if (!this.ui.page || !this.pressInPage(key)) this.pressInPanes(key);
      } catch (error) {
        this.fail(error);
      }
    }
  }

  private pressInPrompt(key: Key): void {
    const { prompt: { reader, text } = emptyPrompt('command'), history } = this.ui;
    const { controller } = this;
    const ends = key === 'ctrl-d' && text === '';
    if (key !== 'enter' && key !== 'escape' && key !== 'ctrl-c' && !ends) {
      return this.update((ui) => {
        if (!ui.prompt) return;
        if (key === 'tab' && reader === 'command')
          ui.message = castDraft(complete(ui.prompt, controller.session));
        else edit(ui.prompt, key, reader === 'command' ? history : []);
      });
    }
    this.update((ui) => {
      ui.prompt = ui.message = undefined;
      if (key === 'enter' && reader === 'command' && text.trim() !== '' && history.at(-1) !== text)
        ui.history.push(text);
    });
    if (reader === 'input' && ends) this.command('eof');
    else if (key === 'enter') this.command(reader === 'input' ? `input ${text}` : text);
  }

  /** Any key but those that scroll closes the page. Returns whether that was all that it does. */
  private pressInPage(key: Key): boolean {
    const scroll = key === ' ' ? PAGE_ROWS : SCROLLS[key];
    this.update((ui) => {
      if (ui.page && scroll) ui.page.top = within(ui.page.top + scroll, this.lastPageTop + 1);
      else ui.page = undefined;
    });
    return (
      scroll !== undefined || ['escape', 'enter', 'left', 'backspace', 'ctrl-c', '?', 'e', 'v'].includes(key)
    );
  }

  private pressInPanes(key: Key): void {
    if (key in KEY_COMMANDS) return this.command(KEY_COMMANDS[key]);
    if (key in SCROLLS) return this.choose(this.selection().cursor + SCROLLS[key]);
    switch (key) {
      case 'tab':
      case 'shift-tab':
        return this.update((ui) => {
          if (ui.trail.length > 0) ui.trail = [];
          else
            ui.focus =
              LIST_PANES[(LIST_PANES.indexOf(ui.focus) + (key === 'tab' ? 1 : 3)) % LIST_PANES.length];
          // Of 31 registers, most are 0: start among the ones that were in view.
          if (ui.focus === 'registers')
            ui.cursors.registers ??= notableRegisters(this.controller.session, 1)[0] - 1;
        });
      case 'enter':
      case 'right':
        return this.follow();
      case 'left':
      case 'backspace':
        return this.update((ui) => void ui.trail.pop());
      case 'escape':
        return this.update((ui) => {
          if (ui.trail.length === 0) [ui.focus, ui.cursors] = ['code', {}];
          [ui.trail, ui.message] = [[], undefined];
        });
      case 'x':
        if (this.ui.trail.length > 0) return this.update((ui) => void (ui.raw = !ui.raw));
        this.follow();
        return this.update((ui) => void (ui.raw = true));
      case 'd':
        this.controller.byLine = this.ui.disassembly;
        return this.update((ui) => void ([ui.disassembly, ui.cursors.code] = [!ui.disassembly, undefined]));
      case 'p':
        requireModel(this.controller.session.machine);
        return this.update((ui) => void (ui.pipeline = !ui.pipeline));
      case 'b':
        return this.toggleBreakpoint();
      case 'w':
        return this.explainLife();
      case 'W':
        return this.watch();
      case 'o':
      case 'm':
        return this.travel(key);
      case ':':
      case 'i':
        return this.update(
          (ui) =>
            void ([ui.prompt, ui.message] = [emptyPrompt(key === ':' ? 'command' : 'input'), undefined]),
        );
      case '?':
        return this.update((ui) => void (ui.page = castDraft({ title: 'Help', lines: HELP, top: 0 })));
      case 'ctrl-c':
      case 'ctrl-d':
        return this.onQuit();
    }
  }

  private selection(): { listing: Listing; cursor: number; item?: Item } {
    const { session } = this.controller;
    const { focus, cursors, trail, raw } = this.ui;
    const opened = trail.at(-1);
    const listings = {
      code: () => this.codeListing(),
      registers: () => registerListing(session),
      frames: () => frameListing(session.directory, () => 1),
      heap: () => heapListing(session),
    };
    const listing = opened ? contentsOf(session, opened.handle, raw).listing : listings[focus]();
    const start = opened || focus !== 'code' ? 0 : this.codeListing().current;
    const cursor = within(opened?.cursor ?? cursors[focus] ?? start, listing.count);
    return { listing, cursor, item: listing.count > 0 ? listing.item(cursor) : undefined };
  }

  private choose(index: number): void {
    const cursor = within(index, this.selection().listing.count);
    this.update((ui) => {
      const opened = ui.trail.at(-1);
      if (opened) opened.cursor = cursor;
      else ui.cursors[ui.focus] = cursor;
    });
  }

  private follow(): void {
    const { opens, subject } = this.selection().item ?? {};
    if (!opens && subject) refuse('its frame was popped', 'o goes to the pop');
    const handle =
      opens ?? refuse('choose a pointer, a frame or an object first', 'Tab moves between the panes');
    this.update((ui) => {
      ui.trail.push({ handle, cursor: 0 });
      ui.message = undefined;
    });
  }

  private toggleBreakpoint(): void {
    const { machine, triggers } = this.controller.session;
    const { count, item, current } = this.codeListing();
    const location = count > 0 ? item(within(this.ui.cursors.code ?? current, count)).location : undefined;
    if (location === undefined) refuse('there is no code here');
    const [address] = stopsAt(machine, location);
    const set = triggers.breakpoints.find(({ addresses }) => addresses.includes(address));
    if (set) triggers.remove(set.number);
    const text = set
      ? `removed ${triggers.describe(set)}`
      : triggers.describe(triggers.addBreakpoint(location));
    this.show({ lines: [[span(text)]] });
  }

  /** The chosen pointer's target, or else the object that is open. */
  private chosenSubject(): Item['subject'] {
    const opened = this.ui.trail.at(-1);
    const owner = opened && this.controller.session.directory.resolve(opened.handle);
    return this.selection().item?.subject ?? (owner && { owner });
  }

  private explainLife(): void {
    const subject = this.chosenSubject() ?? refuse('choose an object first', 'Tab moves between the panes');
    if (!('owner' in subject)) refuse('its frame was popped', 'o goes to the pop');
    this.show({ lines: whyAlive(this.controller.session, subject.owner) }, 'Why it is alive');
  }

  private watch(): void {
    const { triggers } = this.controller.session;
    const wanted = this.selection().item?.watch ?? refuse('choose a register or a field first');
    const monitor = typeof wanted === 'string' ? triggers.watchRegister(wanted) : triggers.watchField(wanted);
    this.show({ lines: [[span(triggers.describe(monitor))]] });
  }

  private travel(key: Key): void {
    const subject = this.chosenSubject();
    if (subject) this.start(this.controller.goToOrigin(subject, key === 'o' ? 'latest' : 'made'));
    else this.command(key === 'o' ? 'origin' : 'made');
  }

  private command(line: string): void {
    this.start(runCommand(this.controller, line), line.trim());
  }

  private start(reply: Promise<CommandReply>, title = ''): void {
    this.busy = true;
    void reply
      .then((answer) => this.show(answer, title))
      .catch((error: unknown) => this.fail(error))
      .finally(() => {
        this.busy = false;
        this.takeKeys();
      });
  }

  private show({ lines, moved, opens, quits }: CommandReply, title = ''): void {
    if (quits) return this.onQuit();
    this.update((ui) => {
      ui.message = !opens && lines.length === 1 ? castDraft(lines[0]) : undefined;
      if (opens) [ui.trail, ui.raw] = [[{ handle: opens.handle, cursor: 0 }], opens.raw];
      else if (lines.length > 1) ui.page = castDraft({ title, lines, top: 0 });
      if (!moved) return;
      const { status } = this.controller.session.state;
      ui.cursors.code = undefined;
      // The keys that trace a fault act on whatever is chosen, so a fault lets go of that.
      if (status === 'faulted') [ui.focus, ui.trail] = ['code', []];
      if (status === 'waiting') ui.prompt = emptyPrompt('input');
    });
  }

  private fail(error: unknown): void {
    if (!(error instanceof InputError)) return this.onQuit(error);
    const [{ message, hint, file, line }, ...more] = error.diagnostics;
    if (line !== undefined || more.length > 0) return this.show({ lines: linesOf(error.message) }, 'Errors');
    const where = file === undefined ? '' : `${file}: `;
    this.show({ lines: [[span(`${where}${message}`, 'alarm'), span(hint ? `  ${hint}` : '', 'faint')]] });
  }

  private update(recipe: (ui: Draft<UiState>) => void): void {
    this.ui = produce(this.ui, recipe);
    this.version++;
    for (const listener of this.listeners) listener();
  }
}
