// Joins the GDB server to standard input and output, or to one connection on loopback.
import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import type { Readable } from 'node:stream';
import type { DebuggerOptions } from '../debug/controller.js';
import { GdbServer, type ServerHost } from '../debug/gdb/server.js';
import type { Program } from '../load/program.js';
import { InputError } from '../text/input-error.js';
import { causeOf, printError, standardOutput } from './terminal.js';

const LOOPBACK = '127.0.0.1';

/** How long a run may go on once nobody is left who could interrupt it. */
const LAST_ANSWER_MILLISECONDS = 3000;

/** GDB gives up after some seconds of silence, and a compiler may take longer. */
export async function keepingGdbWaiting<Result>(work: Promise<Result>): Promise<Result> {
  const timer = setInterval(() => standardOutput.write('+'), 1000);
  return work.finally(() => clearInterval(timer));
}

async function accept(port: number): Promise<Socket> {
  const listener = createServer({ noDelay: true });
  listener.maxConnections = 1;
  try {
    await once(listener.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    const message = `cannot listen on port ${port}: ${causeOf(error)}`;
    throw new InputError({ message, hint: '--port 0 picks a free one' });
  }
  printError(`waiting for GDB: target remote ${LOOPBACK}:${(listener.address() as AddressInfo).port}`);
  const [socket] = (await once(listener, 'connection')) as [Socket];
  listener.close();
  return socket;
}

function converse(server: GdbServer, input: Readable): Promise<void> {
  return new Promise((resolve, reject) => {
    const hangUp = (): void => {
      setTimeout(() => process.exit(), LAST_ANSWER_MILLISECONDS).unref();
      server.receive(new Uint8Array(0)).then(resolve, reject);
    };
    input.on('data', (bytes: Uint8Array) => {
      server.receive(bytes).then(() => server.ended && resolve(), reject);
    });
    input.on('end', hangUp).on('error', hangUp);
  });
}

export async function serveGdb(
  program: Program,
  options: DebuggerOptions,
  source: Pick<ServerHost, 'name' | 'elf'>,
  port: number | undefined,
): Promise<void> {
  let socket: Socket | undefined;
  const send = (bytes: Uint8Array): void => void (socket ?? standardOutput).write(bytes);
  const server = new GdbServer(program, options, {
    ...source,
    folder: process.cwd(),
    send,
    warn: printError,
  });
  if (port !== undefined) socket = await accept(port);
  try {
    await converse(server, socket ?? process.stdin);
  } finally {
    if (socket) socket.destroySoon();
    else process.stdin.destroy();
  }
}
