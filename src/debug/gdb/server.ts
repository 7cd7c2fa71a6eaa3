// One conversation with GDB, over any stream of bytes.
import type { Program } from '../../load/program.js';
import { printableStream } from '../../text/printable.js';
import { Controller, type DebuggerOptions } from '../controller.js';
import { PACKET_BYTES, PacketReader, frame, fromBinary, toHex, type Received } from './packets.js';
import { Failure, Stub, type StubHost } from './stub.js';

export interface ServerHost extends Omit<StubHost, 'say'> {
  readonly send: (bytes: Uint8Array) => void;
}

const CONSOLE_BYTES = PACKET_BYTES / 4;

export class GdbServer {
  private readonly controller: Controller;
  private readonly stub: Stub;
  private readonly reader = new PacketReader();
  private acknowledges = true;
  private lastSent?: Uint8Array;
  private queue = Promise.resolve();

  constructor(
    program: Program,
    options: DebuggerOptions,
    private readonly host: ServerHost,
  ) {
    const textOf = printableStream();
    const onOutput = (bytes: Uint8Array): void => this.say(textOf(bytes));
    this.controller = new Controller(program, { ...options, onOutput, fromStart: true });
    this.stub = new Stub(this.controller, { ...host, say: (text) => this.say(text) });
  }

  /** GDB has killed the program, or let go of it. */
  get ended(): boolean {
    return this.stub.ended;
  }

  /** Settles once all that has come so far is answered. Go on passing bytes meanwhile: one may be an interrupt. */
  receive(bytes: Uint8Array): Promise<void> {
    let opened = false;
    for (const received of this.reader.read(bytes)) {
      if (received.kind === 'interrupt') {
        this.stub.runner.interrupted = true;
        this.controller.interrupt();
        continue;
      }
      // GDB repeats its first packet if we were slow to start, and wants one answer.
      const opens = received.kind === 'packet' && received.text.startsWith('qSupported');
      if (opens && opened) continue;
      opened ||= opens;
      if (received.kind === 'packet' && !this.controller.running) this.stub.runner.interrupted = false;
      this.queue = this.queue.then(() => this.handle(received));
    }
    return this.queue;
  }

  private async handle(received: Received): Promise<void> {
    const { host, acknowledges } = this;
    if (this.ended) return;
    if (received.kind === 'resend') return void (acknowledges && this.lastSent && host.send(this.lastSent));
    if (acknowledges) host.send(fromBinary(received.kind === 'damaged' ? '-' : '+'));
    if (received.kind === 'packet') {
      const stopsAcknowledging = received.text === 'QStartNoAckMode';
      this.acknowledges &&= !stopsAcknowledging;
      const answer = stopsAcknowledging ? 'OK' : await this.stub.answer(received.text);
      if (answer !== undefined) this.reply(answer);
    } else if (received.kind === 'too-long' || !acknowledges) {
      this.reply(Failure.Malformed);
    }
  }

  private reply(text: string): void {
    this.host.send((this.lastSent = frame(text)));
  }

  private say(text: string): void {
    const bytes = new TextEncoder().encode(text);
    for (let at = 0; at < bytes.length; at += CONSOLE_BYTES)
      this.reply(`O${toHex(bytes.subarray(at, at + CONSOLE_BYTES))}`);
  }
}
