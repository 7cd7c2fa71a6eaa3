import { span, type Line } from '../debug/views/text.js';

type Entry = readonly [string, string];

const heading = (text: string): Line => [span(text, 'strong')];
const entry = ([key, meaning]: Entry, width = 0): Line => [
  span(` ${key.padEnd(7)}`, 'changed'),
  span(meaning.padEnd(width)),
];
const term = ([word, meaning]: Entry): Line => [span(` ${word.padEnd(12)}`, 'accent'), span(meaning)];

const RUNNING: readonly Entry[] = [
  ['s  r', 'step, step back'],
  ['n', 'step over calls'],
  ['f', 'finish this routine'],
  ['c  R', 'continue, run backwards'],
  ['Esc', 'interrupt a run'],
  ['b', 'breakpoint on the line'],
  ['g  G', 'sweep a step, collect heap'],
  ['o  m', 'go to its end, its making'],
  ['i', 'type input for the program'],
  ['q', 'quit'],
];

const LOOKING: readonly Entry[] = [
  ['Tab', 'next pane'],
  ['↑ ↓', 'choose; also PgUp, Home, j, k'],
  ['Enter', 'open it, or follow the pointer'],
  ['←', 'come back'],
  ['w', 'why is it alive?'],
  ['W', 'watch it'],
  ['x', 'values or raw words'],
  ['d  p', 'disassembly; pipeline pane'],
  ['e  v', 'explain the fault; C variables'],
  [':', 'a command; :help lists them'],
];

const TERMS: readonly Entry[] = [
  ['#12  $2', 'the object that instruction 12 made; the second frame'],
  ['→ #12[8]', 'a pointer, with its target and index; * marks a change'],
  ['key', 'a frame takes the pop counter as its key. A pointer into it'],
  ['', 'carries the key, and works only while the two match'],
  ['✖ DANGLING', 'its frame was popped, so any use of it faults'],
  ['✖ POISONED', 'and the sweep that recycles keys has marked it for ever'],
  ['old key', 'while the sweep renumbers a frame, both keys are valid'],
  ['colour', "calls and returns flip ra's, pushes and pops the frame's."],
  ['', 'When they differ, the running routine owns the top frame'],
  ['ra →', "a frame's return slot, which only its owner can load"],
  ['public', 'the low bytes of a frame that its callee may reach'],
  ['boxed', 'too big for a tagged word, so it lies on the heap'],
  ['2π+8 B', 'two pointer slots and eight data bytes'],
  ['garbage', 'no root reaches it; the next collection takes it'],
];

export const HELP: readonly Line[] = [
  [span('Run'.padEnd(37), 'strong'), span('Look', 'strong')],
  ...RUNNING.map((left, row) => [...entry(left, 29), ...entry(LOOKING[row])]),
  [],
  heading('Reading the screen'),
  ...TERMS.map(term),
];
