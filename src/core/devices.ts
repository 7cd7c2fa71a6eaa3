import { hex } from '../text/numbers.js';
import type { Console } from './console.js';
import { Exit } from './signals.js';

/** A device that machine-mode code reaches through `ciop`. Accesses are aligned, and 1, 2 or 4 bytes wide. */
export interface Device {
  load(offset: number, width: number): number;
  store(offset: number, width: number, value: number): void;
}

export const UART_NUMBER = 1;

enum UartRegister {
  Data = 0,
  Status = 1,
}

/** A read waits for its byte and a write is done at once, so the UART is always ready for both. */
const UART_READY = 0b11;
const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;

/** With `serialReturn`, the end of a line arrives as a serial terminal sends it: one carriage return. */
function consoleUart(console: Console, serialReturn: boolean): Device {
  const receive = (): number => {
    const previous = console.input.bytes[console.state.read - 1];
    const byte = console.readByte();
    if (byte < 0) throw new Exit(0);
    if (!serialReturn || byte !== LINE_FEED) return byte;
    return previous === CARRIAGE_RETURN ? receive() : CARRIAGE_RETURN;
  };
  return {
    load(offset, width) {
      if (offset === UartRegister.Data) return receive() | (width > 1 ? UART_READY << 8 : 0);
      return offset === UartRegister.Status ? UART_READY : 0;
    },
    store(offset, _, value) {
      if (offset === UartRegister.Data) console.write(Uint8Array.of(value));
    },
  };
}

const DISPLAY_NUMBER = 2;
const LEDS_NUMBER = 3;

/** The authors' board sets this number aside for its LEDs, and connects nothing to it. */
const UNCONNECTED: Device = { load: () => 0, store: () => {} };

/** What the user's devices have answered. A replay reads this, so a device sees each access only once. */
export class DeviceLog {
  readonly answers: number[] = [];
  accesses = 0;
}

export class DeviceBus {
  state = { accesses: 0, loads: 0, displayed: 0 };
  private readonly devices = new Map<number, Device>();

  constructor(
    console: Console,
    serialReturn: boolean,
    added: ReadonlyMap<number, Device>,
    private readonly log: DeviceLog,
  ) {
    this.devices.set(UART_NUMBER, consoleUart(console, serialReturn));
    this.devices.set(DISPLAY_NUMBER, this.display(console));
    this.devices.set(LEDS_NUMBER, UNCONNECTED);
    for (const [number, device] of added) this.devices.set(number, this.logged(device));
  }

  device(number: number): Device | undefined {
    return this.devices.get(number);
  }

  /** The board's four hexadecimal digits. As there, either of the first two bytes sets the right-hand pair. */
  private display(console: Console): Device {
    const store = (offset: number, width: number, value: number): void => {
      const { displayed } = this.state;
      const shown =
        width === 2 ? value : width === 1 && offset < 2 ? (displayed & 0xff00) | value : displayed;
      this.state.displayed = shown;
      if (shown !== displayed)
        console.write(new TextEncoder().encode(`display: ${hex(shown, 4).slice(2)}\n`), 'stderr');
    };
    return { ...UNCONNECTED, store };
  }

  private logged(device: Device): Device {
    const { log } = this;
    const once = (access: () => void): void => {
      if (this.state.accesses === log.accesses) {
        access();
        log.accesses++;
      }
      this.state.accesses++;
    };
    return {
      load: (offset, width) => {
        once(() => log.answers.push(device.load(offset, width) | 0));
        return log.answers[this.state.loads++];
      },
      store: (offset, width, value) => once(() => device.store(offset, width, value)),
    };
  }
}
