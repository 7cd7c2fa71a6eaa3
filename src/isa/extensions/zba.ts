import { binary } from '../define.js';
import type { Extension } from '../instruction.js';

const INDEXES = { description: 'A pointer in rs2 stays a pointer, and its index moves.' };

const INSTRUCTIONS = [
  binary('sh1add', [0b0010000, 2], 'rd = (rs1 << 1) + rs2', (a, b) => ((a << 1) + b) | 0, INDEXES),
  binary('sh2add', [0b0010000, 4], 'rd = (rs1 << 2) + rs2', (a, b) => ((a << 2) + b) | 0, INDEXES),
  binary('sh3add', [0b0010000, 6], 'rd = (rs1 << 3) + rs2', (a, b) => ((a << 3) + b) | 0, INDEXES),
];

export const ZBA: Extension = { name: 'zba', title: 'Address generation', encodings: () => INSTRUCTIONS };
