// A sequence of moves, told step by step with what the machine held after each.
import type { Rules } from '../../objects/rules.js';
import type { Value } from '../../run/views/views.js';
import { Bench } from './bench.js';
import { START, type Held, type Move } from './moves.js';

function pointerText(value: Value, truth: Held): string {
  if (value.kind === 'data') return '-';
  if (value.state === 'poisoned') return 'poisoned';
  const state = truth !== 'dangling' ? `frame ${truth}` : value.state === 'live' ? 'REVIVED' : 'dangling';
  return `key ${value.key}, ${state}`;
}

/** The lines of a table. */
export function tell(moves: readonly Move[], rules: Rules): string[] {
  const bench = new Bench(rules);
  const { machine } = bench;
  const stores = moves.some(({ name }) => name.startsWith('store'));
  const rows = [['', 'step', 'frame keys', 'pop counter', 'pointer in s2', stores ? 'stored pointer' : '']];
  let truth = START;
  const addRow = (number: string, name: string): void => {
    const keys = machine.frames().map(({ key, oldKey }) => (oldKey === undefined ? key : `${key}/${oldKey}`));
    const { held, stored } = bench.pointers;
    const pointers = [pointerText(held, truth.held), stores ? pointerText(stored, truth.stored) : ''];
    rows.push([number, name, keys.reverse().join(' '), String(machine.stats().popCounter), ...pointers]);
  };
  addRow('', 'start');
  moves.forEach((move, number) => {
    bench.play(move, truth);
    truth = move.then?.(truth) ?? truth;
    addRow(`${number + 1}.`, move.name);
  });
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join('  ')
      .trimEnd(),
  );
}
